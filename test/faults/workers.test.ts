import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterEach, expect, test, vi } from 'vitest';
import { replay, WishJournal } from '../../daemon/ingest/wish-journal.js';
import { BOOK, LAMP } from '../daemon/shop.js';
import { lastCall, noticed, rawConnection, serve } from '../support/daemon.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { padding, shop } from './support.js';

afterEach(() => void vi.unstubAllEnvs());

/** A daemon whose workers die when told to. `crash-hook.cjs` says how. */
async function fragile(classPath: string, args: string[] = [], atStart: Record<string, string> = {}) {
  const triggers = scratch();
  writeFiles(triggers, atStart);
  vi.stubEnv('DEVIRT_TEST_CRASHES', triggers);
  vi.stubEnv('NODE_OPTIONS', `--require "${fileURLToPath(new URL('crash-hook.cjs', import.meta.url))}"`);
  const daemon = await serve(classPath, args);
  const client = await daemon.connect();
  await client.subscribe({ guards: false });
  const arm = (program: string, moment: string) => writeFiles(triggers, { [program]: moment });
  async function crash() {
    const before = client.warnings.length;
    arm('ingestion', 'idle');
    await expect.poll(() => client.warnings.slice(before).join(), { timeout: 60_000 }).toContain('worker crashed');
  }
  return { daemon, client, arm, crash, isArmed: (program: string) => existsSync(join(triggers, program)) };
}

test('after a crash of the ingestion worker, guards stand, loads are remembered and files are watched', async () => {
  const folder = shop.folder();
  const { daemon, client, crash } = await fragile(folder);
  const [lamps, jar] = writeFiles(scratch(), { 'Stall.class': shop.withLamps('app/Stall'), 'many.jar': padding(100) });
  await client.load({ files: [lamps, jar] });
  await client.load({ files: [shop.file('plugin/Vat')], loader: 'plugins' });
  await client.unload({ classes: ['app.Legacy'] });
  const { guard } = await lastCall(client, 'Cart.total');
  const { instance, revision, classes } = await client.status();
  for (let round = 0; round < 2; round++) {
    await crash();
    expect(await client.status({ wait: true })).toMatchObject({ instance, revision, classes });
  }
  expect(await lastCall(client, 'Stall.special')).toMatchObject({ targets: [LAMP] });
  expect(client.lost).toEqual([]);
  await noticed(daemon, () => shop.drop(folder, 'plugin/Gift'));
  await expect.poll(() => client.lost).toMatchObject([{ guard, cause: 'plugin.Gift' }]);
  expect(await client.unload({ files: [jar] })).toMatchObject({ unloaded: 100, loaded: 0 });
  expect(await client.load({ classes: ['app.Legacy'] })).toMatchObject({ loaded: 1 });
});

test('with --loaded, its successor knows which classes count, and leaves those of a JVM alone', async () => {
  const folder = shop.folder();
  for (const name of ['plugin/Gift', 'plugin/Sale']) shop.drop(folder, name);
  const [log] = writeFiles(scratch(), {
    'classes.lst': shop.appNames.filter((name) => name !== 'app/Heir').join('\n'),
  });
  const { daemon, client, crash } = await fragile(folder, ['--loaded', log]);
  await client.load({ classes: ['plugin.Sale'] });
  const jvm = await rawConnection(daemon.socket);
  await jvm.hello();
  await jvm.request('attach', { pid: 1, name: 'test' });
  await jvm.request('define', { classes: [{ name: 'plugin/Vat', bytes: shop.bytes('plugin/Vat') }] });
  const { revision, classes } = await client.status();
  await crash();
  expect(await client.status({ wait: true })).toMatchObject({ revision, classes });
  expect(await lastCall(client, 'Cart.total')).toMatchObject({ targets: [BOOK] });
  expect((await client.load({ classes: ['plugin.Gift'] })).invalidated).toHaveLength(1);
});

test('a load that meets a crash is carried out once, and so is the first indexing', async () => {
  const { client, arm, isArmed } = await fragile(shop.folder(), [], { ingestion: 'order' });
  expect(isArmed('ingestion')).toBe(false);
  const { guard } = await lastCall(client, 'Cart.total');
  arm('ingestion', 'order');
  expect(await client.load({ files: [shop.file('plugin/Gift')] })).toMatchObject({
    loaded: 1,
    invalidated: [{ guard }],
  });
  expect(isArmed('ingestion')).toBe(false);
});

test('a daemon whose workers keep crashing gives up, and says so', async () => {
  const { daemon, client, arm } = await fragile(shop.folder());
  arm('ingestion', 'always');
  for (let round = 0; round < 2; round++)
    await expect(client.load({ files: [shop.file('plugin/Gift')] })).rejects.toThrow(/worker crashed/);
  expect(await daemon.ended).toMatchObject({ status: 1, stderr: expect.stringContaining('error: the ingestion') });
});

test.each(['order', 'always'])('no class is lost when lowering threads crash (%s)', async (moment) => {
  const [jar] = writeFiles(scratch(), { 'large.jar': padding(4000) });
  const { client, isArmed } = await fragile(jar, [], { lowering: moment });
  expect(isArmed('lowering')).toBe(moment === 'always');
  expect(await client.status()).toMatchObject({ classes: 4001, problems: [] });
});

test('a crashed analysis fails alone, and the next one gets a new worker', async () => {
  const { client, arm } = await fragile(shop.folder());
  const [trigger] = arm('analysis', 'always');
  await expect(client.analyze({})).rejects.toThrow(/without a result/);
  rmSync(trigger);
  expect((await client.calls(['Cart.total'], { algorithm: 'andersen' })).answers).toMatchObject([{ targets: [BOOK] }]);
});

test('the journal stays small while one class is loaded again and again', () => {
  const fresh = () => ({ listed: new Set(['First']), unloaded: new Set<string>(), announced: new Map() });
  const [journal, wishes, replayed] = [new WishJournal(), fresh(), fresh()];
  let pages = [];
  for (let round = 0; round < 20_000; round++) {
    const name = `C${round % 7}`;
    wishes.listed.add(name);
    journal.note([name]);
    const page = journal.nextPage(wishes)!;
    if (page.isWhole) pages = [];
    pages.push(page);
  }
  expect(pages.length).toBeLessThan(4000);
  replay(pages, replayed, new Map());
  expect(replayed).toEqual(wishes);
});
