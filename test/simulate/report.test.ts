import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { devirtJson } from '../support/cli.js';
import { compile } from '../support/java.js';
import { renamed } from '../support/renamed.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { chromium, openPage } from './browser.js';
import { logsOf } from './shop.js';

/** Names that a class file can have and Java cannot. They replace the placeholders after compilation. */
const ODD = {
  OddOwner: `<img src=x onerror="alert('a')">`,
  OddCause: `<img onerror="alert('b')">&amp`,
  oddMethod: `"'><img src=x onerror=alert>`,
  'Odd.java': '</script><!--<script>.java',
};
const [METHODS, CALLS] = [200, 100];

const SOURCES = {
  'Odd.java': `package app;
    class OddOwner { static Runnable task = new Idle(); static void oddMethod() { task.run(); } }
    class Idle implements Runnable { public void run() {} }`,
  'Late.java': `package late; class OddCause implements Runnable { public void run() {} }`,
  'Many.java': `package many; class Many {
    ${Array.from({ length: METHODS }, (_, n) => `void m${n}(String s) { ${'s.length();'.repeat(CALLS)} }`).join('\n')} }`,
};

let report: string;
let summary;

beforeAll(async () => {
  const classes = compile(SOURCES);
  for (const [folder, name] of [
    ['app', 'OddOwner'],
    ['late', 'OddCause'],
  ]) {
    const path = join(classes, folder, `${name}.class`);
    writeFiles(classes, { [`${folder}/${ODD[name]}.class`]: renamed(readFileSync(path), ODD) });
    rmSync(path);
  }
  const early = ['java.lang.String', 'many.Many', 'app.Idle', `app.${ODD.OddOwner}`];
  const [, loaded] = logsOf([...early, `late.${ODD.OddCause}`]);
  const [methods] = writeFiles(scratch(), { 'hot.txt': 'app.*\nmany.Many' });
  report = join(scratch(), 'report.html');
  const inputs = ['-cp', classes, '--loaded', loaded, '--methods', methods];
  [summary] = await devirtJson([
    'simulate',
    ...inputs,
    '--algorithm',
    'hierarchy',
    '--budget',
    'none',
    '--report',
    report,
  ]);
});

describe('the report', () => {
  it('comes from a run that recompiled a method whose name no request can spell', () => {
    expect(summary.analysis.deoptimisations.byClass).toEqual([{ name: `late.${ODD.OddCause}`, count: 1 }]);
    expect(summary.analysis.calls).toMatchObject({ total: METHODS * CALLS + 1, polymorphic: 1 });
  });

  it('has no markup from names, and no address', () => {
    const page = readFileSync(report, 'utf8');
    expect(page).not.toMatch(/<img|<!--|https?:/);
    expect(page.match(/<\/script>/g)).toHaveLength(2);
  });

  it('shows the proofs under each budget', () => {
    expect(readFileSync(report, 'utf8')).toContain('10,000 steps: 20,000 proofs');
  });
});

describe.skipIf(!chromium)('the report in Chromium', () => {
  let page: Awaited<ReturnType<typeof openPage>>;
  beforeAll(async () => void (page = await openPage(report)));
  afterAll(() => page?.close());

  it('holds one page of the sites at a time', async () => {
    expect(await page.position()).toBe('1–100 of 20,001');
    await page.evaluate(`document.getElementById('next').click()`);
    expect(await page.position()).toBe('101–200 of 20,001');
    expect(await page.rows()).toHaveLength(100);
  });

  it('finds the rows that have every word, in any case', async () => {
    await page.search('MANY.m137( monomorphic');
    expect(await page.position()).toBe('1–100 of 100');
    expect(new Set((await page.rows()).map(([method]) => method))).toEqual(new Set(['many.Many.m137(String)']));
    await page.search('m137 polymorphic');
    expect([await page.position(), await page.rows()]).toEqual(['No site matches', []]);
  });

  it('filters', async () => {
    await page.search(' ');
    const choose = (value: string) =>
      page.evaluate(
        `{ const f = document.getElementById('filter'); f.value = '${value}'; f.dispatchEvent(new Event('change')); }`,
      );
    await choose('broken');
    expect(await page.position()).toBe('1–1 of 1');
    await choose('');
  });

  it('shows odd names as text', async () => {
    await page.search('</script>');
    const [[method, place, , , , , lostTo]] = await page.rows();
    expect(method).toBe(`app.${ODD.OddOwner}.${ODD.oddMethod}()`);
    expect(place).toContain(ODD['Odd.java']);
    expect(lostTo).toContain(ODD.OddCause);
    expect(await page.evaluate(`document.getElementById('timeline').textContent`)).toContain(ODD.OddCause);
    expect(await page.evaluate('[document.images.length, document.scripts.length]')).toEqual([0, 2]);
  });

  it('follows the colour scheme', async () => {
    const brightness = async (value: string) => {
      await page.send('Emulation.setEmulatedMedia', { features: [{ name: 'prefers-color-scheme', value }] });
      const colours = await page.evaluate(
        '{ const s = getComputedStyle(document.body); [s.color, s.backgroundColor] }',
      );
      const [text, background] = colours.map((colour: string) => Number(/\d+/.exec(colour)?.[0]));
      return background - text;
    };
    expect(await brightness('light')).toBeGreaterThan(150);
    expect(await brightness('dark')).toBeLessThan(-150);
  });

  it('fetches nothing and raises no error', () => {
    expect(page.requests).toEqual([pathToFileURL(report).href]);
    expect(page.errors).toEqual([]);
  });
});
