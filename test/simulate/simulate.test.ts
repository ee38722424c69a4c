import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { connect } from '../../client-cli/client.js';
import { devirt, devirtJson, environment, MAIN } from '../support/cli.js';
import { jdkTool } from '../support/java.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { compileShop, logsOf, SHOP_START } from './shop.js';

let command: string[];
let classes: string;
beforeAll(() => {
  classes = compileShop();
  command = ['simulate', '-cp', classes, '--budget', 'none'];
});

const simulate = async (entries: string[], ...flags: string[]) =>
  (await devirtJson([...command, ...logsOf(entries), ...flags]))[0];
const HOT = [...SHOP_START, 'shop.Cart::total', 'shop.Cart::count'];

describe('simulate', () => {
  it('keeps code that the hierarchy loses, and credits the rung that upholds it', async () => {
    const { analysis, baseline, gained, lost } = await simulate([...HOT, 'shop.Toy']);
    // Both overloads of total are compiled. String.length is final.
    expect(analysis.calls).toMatchObject({ total: 2, devirtualised: 2, byRung: { hierarchy: 1, regular: 1 } });
    expect(analysis.pairs).toMatchObject({ total: 1, toldApart: 1, byRung: { regular: 1 } });
    expect(analysis.deoptimisations.total).toBe(0);
    expect(baseline.calls).toMatchObject({ total: 2, devirtualised: 1, polymorphic: 1 });
    expect(baseline.pairs).toMatchObject({ toldApart: 0, mayAlias: 1 });
    expect(baseline.deoptimisations).toMatchObject({
      byRule: { 'new-target': 1 },
      byClass: [{ name: 'shop.Toy', count: 1 }],
    });
    expect([gained, lost]).toEqual([
      { calls: 1, pairs: 1 },
      { calls: 0, pairs: 0 },
    ]);
  });

  it('deoptimises on a new store, and compiles only the overload that was hit', async () => {
    const { analysis } = await simulate([...HOT, 'shop.Toy', 'shop.Promotion', 'shop.Gift']);
    expect(analysis.deoptimisations).toEqual({
      total: 1,
      guardsLost: 1,
      byRule: { 'new-store': 1 },
      byVerdict: { monomorphic: 1 },
      byClass: [{ name: 'shop.Promotion', count: 1 }],
      outOfBudget: 0,
    });
    expect(analysis).toMatchObject({ compilations: 2, recompilations: 1, calls: { devirtualised: 1, polymorphic: 1 } });
    expect(analysis.latency).toMatchObject({ searches: 4, cached: 0 });
  });

  it('holds the guards of code that was compiled twice, and inlines two targets if allowed', async () => {
    const entries = [...HOT, 'shop.Cart::total', 'shop.Toy', 'shop.Gift'];
    const { baseline } = await simulate(entries, '--max-targets', '2');
    expect(baseline.deoptimisations.byVerdict).toEqual({ monomorphic: 1, polymorphic: 1 });
    expect(baseline.deoptimisations.byClass.map(({ name }) => name)).toEqual(['shop.Gift', 'shop.Toy']);
  });

  it('passes reflection metadata on', async () => {
    const [file] = writeFiles(scratch(), {
      'reflect-config.json': '[{"name":"shop.Cart","fields":[{"name":"item"}]}]',
    });
    const { analysis } = await simulate([...HOT, 'shop.Toy'], '--reflection', file);
    expect(analysis.deoptimisations.byClass).toEqual([{ name: 'shop.Toy', count: 1 }]);
  });

  it('replays the logs of a real JVM', async () => {
    const folder = scratch();
    const flags = ['-Xbatch', '-Xlog:class+load:file=loaded.log', '-XX:+PrintCompilation'];
    const only = ['-XX:CompileCommand=quiet', '-XX:CompileCommand=compileonly,shop.Cart::*'];
    writeFiles(folder, { 'compiled.log': jdkTool('java', [...flags, ...only, '-cp', classes, 'shop.Main'], folder) });
    const { status, stdout, stderr } = await devirt(
      [...command, '--loaded', 'loaded.log', '--methods', 'compiled.log'],
      folder,
    );
    expect([status, stderr]).toEqual([0, '']);
    expect(stdout).toContain('interleaved by time stamp');
    expect(stdout).toMatch(/^ {2}shop\.Promotion +1 +0$/m);
    expect(stdout).toMatch(/^ {2}shop\.Toy +0 +1$/m);
    expect(stdout).toMatch(/^ {2}told apart +1 \(100\.0%\) +0 \(0\.0%\)$/m);
  });

  it('warns of classes and methods that it cannot find, but not of a supertype that came early', async () => {
    const logs = logsOf(['shop.Book', 'shop.Item', 'shop.Cart', 'shop.Lost', 'shop.Cart::total', 'shop.Cart::gone']);
    const { status, stdout, stderr } = await devirt([...command, ...logs, '--json']);
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({
      classes: 3,
      missingClasses: ['shop.Lost'],
      unmatchedNames: ['shop.Cart::gone'],
    });
    expect(stderr).toMatch(/loaded\.log: 1 class is not on the class path.*shop\.Lost/);
    expect(stderr).toMatch(/compiled\.log: 1 name matched no loaded method.*shop\.Cart::gone/);
  });

  it.each([
    [['--loaded', 'absent.log'], /absent\.log.*no such file/],
    [['--methods', 'absent.txt'], /absent\.txt.*no such file/],
    [['--reflection', 'absent.json'], /absent\.json.*no such file/],
    [['--report', 'absent/report.html'], /absent\/report\.html: cannot write the report: no such file/],
    [['--report', '.'], /cannot write the report: is a folder/],
    [['--loaded', '-', '--methods', '-'], /only one of/],
    [['--socket', 'other'], /takes no --socket/],
  ])('refuses %j', async (flags, message) => {
    const { status, stdout, stderr } = await devirt([...command, ...logsOf(HOT), ...flags], scratch());
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(message);
  });
});

describe('the private daemon', () => {
  function start(entries: string[]) {
    const temporary = scratch();
    const env = { ...environment(), TMPDIR: temporary };
    const child = spawn(process.execPath, [MAIN, ...command, ...logsOf(entries)], { env, stdio: 'ignore' });
    return { child, temporary, exited: once(child, 'exit') };
  }

  it.each([
    ['success', HOT, 0],
    ['a list that matches nothing', [...SHOP_START, 'shop.Cart::gone'], 2],
  ])('leaves nothing behind after %s', async (_, entries, status) => {
    const { temporary, exited } = start(entries);
    expect(await exited).toEqual([status, null]);
    expect(readdirSync(temporary)).toEqual([]);
  });

  it('ends on Ctrl-C', async () => {
    const { child, temporary, exited } = start([...SHOP_START, ...Array(50_000).fill('shop.Cart::total')]);
    const watcher = await vi.waitFor(
      () => {
        const socket = join(temporary, readdirSync(temporary)[0], 'socket');
        expect(existsSync(socket)).toBe(true);
        return connect({ socket });
      },
      { timeout: 120_000 },
    );
    const closed = once(watcher, 'closed');
    child.kill('SIGINT');
    expect(await exited).toEqual([null, 'SIGINT']);
    await closed;
    expect(readdirSync(temporary)).toEqual([]);
  });
});
