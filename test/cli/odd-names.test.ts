import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { RELATIONS } from '../../daemon/exhaustive/relations.js';
import { jsonLines } from '../support/cli.js';
import { clingo } from '../support/clingo.js';
import { type Daemon, serve } from '../support/daemon.js';
import { compile } from '../support/java.js';
import { renamed } from '../support/renamed.js';
import { scratch, writeFiles } from '../support/scratch.js';

// The HTML report is held to the same in a browser, by `simulate/report.test.ts`.

/** Something for each of a terminal, DOT, Mermaid, TSV and Datalog. The JVM allows all of it in any name. */
const ODD = '\x1bc\x07\x9b2J\u202e\u2028\n\r\t"\\&lt]}%{`|,\\';
const NAMES = Object.fromEntries(
  ['Circle', 'Square', 'Gone', 'Late', 'draw', 'kept', 'local', 'Easel'].map((name) => [
    `Odd${name}`,
    `Odd${name}${ODD}`,
  ]),
);
const SOURCE = `package app;
  interface Shape { void Odddraw(); }
  class OddCircle implements Shape { public void Odddraw() {} }
  class OddSquare implements Shape { public void Odddraw() {} }
  class OddGone { static Shape make() { return null; } }
  class OddLate { void run(Main main) { main.Oddkept = new OddSquare(); } }
  class Main {
    Shape Oddkept = new OddCircle();
    void paint(Main other) { Shape Oddlocal = Oddkept; Oddlocal.Odddraw(); other.Oddkept = Oddlocal; }
    void broken() { OddGone.make().Odddraw(); }
    static void main() { new Main().paint(new Main()); }
  }`;
const UNPRINTABLE = /(?!\n)[\p{Cc}\p{Zl}\p{Bidi_Control}]/u;
const ESCAPED = String.raw`\u001bc\u0007\u009b2J\u202e\u2028\u000a\u000d\u0009`;
const NONE = ['--budget', 'none'];

const [classes, plugin] = [scratch(), scratch()];
let daemon: Daemon;

beforeAll(async () => {
  const compiled = join(compile({ 'OddEasel.java': SOURCE }), 'app');
  for (const name of readdirSync(compiled).filter((name) => name !== 'OddGone.class')) {
    const bytes = renamed(readFileSync(join(compiled, name)), NAMES);
    writeFiles(name === 'OddLate.class' ? plugin : classes, { [name]: bytes });
  }
  writeFiles(classes, { [`Odd${ODD}.class`]: 'not a class' });
  daemon = await serve(classes);
  await daemon.run('calls', 'Main', ...NONE);
});

async function printed(...command: string[]) {
  const { status, stdout, stderr } = await daemon.run(...command);
  expect(stdout + stderr).not.toMatch(UNPRINTABLE);
  return { status, lines: stdout.split('\n').slice(0, -1), stdout, stderr };
}

test.each([
  ['calls', 'Main', ...NONE],
  ['aliases', 'Main', ...NONE],
  ['points-to', 'Main.paint@6', ...NONE],
  ['why', 'Main'],
  ['load', '--dry-run', plugin],
  ['status'],
])('%s shows them escaped, and its JSON keeps them whole', async (...command) => {
  const text = await printed(...command);
  expect(text).toMatchObject({ status: 0, stdout: expect.stringContaining(ESCAPED) });
  expect(text.stdout.replaceAll(ESCAPED, '')).not.toContain('2J');
  const { stdout } = await printed(...command, '--json');
  expect(JSON.stringify(jsonLines(stdout))).toContain(JSON.stringify(ODD).slice(1, -1));
});

test('so do an error and a warning', async () => {
  expect(await printed('unload', 'app.Shape')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(ESCAPED),
  });
  expect(daemon.output.stderr).toContain(`Odd${ESCAPED}`);
  expect(daemon.output.stderr).not.toMatch(UNPRINTABLE);
});

const DOT_STRING = String.raw`"(?:[^"\\&]|\\["\\n]|&amp;)*"`;

test.each([
  [['why', 'Main', '--format', 'dot'], `n\\d+ \\[label=${DOT_STRING}\\];|n\\d+ -> n\\d+;|node \\[shape=box\\];`],
  [['export', '--format', 'dot'], `${DOT_STRING}(?: -> ${DOT_STRING})?;|node \\[shape=box\\];`],
  [['why', 'Main', '--format', 'mermaid'], String.raw`n\d+\["(?:[\w .,()]|#\d+;|<br>)*"\]|n\d+ --> n\d+`],
])('in %j they stay inside their labels', async (command, statement) => {
  const { stdout, lines } = await printed(...command);
  expect(stdout).toContain('OddCircle');
  expect(lines.slice(1).filter((line) => line !== '}' && !new RegExp(`^  (?:${statement})$`).test(line))).toEqual([]);
});

test('the call graph in JSON keeps them whole', async () => {
  const { stdout } = await printed('export', '--json');
  expect(jsonLines(stdout).flatMap(({ targets }) => targets)).toContainEqual({
    method: `app.OddCircle${ODD}.Odddraw${ODD}()V`,
  });
});

test('clingo and a reader of TSV get the same facts, and can restore the names', async () => {
  const folder = scratch();
  await printed('export', '--format', 'tsv', '-o', folder);
  const rows = Object.entries(RELATIONS).flatMap(([relation, arity]) => {
    const lines = readFileSync(join(folder, `${relation}.facts`), 'utf8').split(/\r|\n|\u2028/);
    const cells = [...new Set(lines.slice(0, -1))].map((line) => line.split('\t'));
    expect(cells.filter(({ length }) => length !== arity)).toEqual([]);
    return cells;
  });
  expect(rows.flat().map((cell) => JSON.parse(`"${cell}"`))).toContain(`app.OddCircle${ODD}`);

  const result = await clingo((await printed('export')).stdout);
  expect(result.Warnings.join('')).toBe('');
  expect(result.Call[0].Witnesses[0].Value).toHaveLength(rows.length);
});
