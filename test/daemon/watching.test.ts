import { once } from 'node:events';
import { linkSync, mkdirSync, renameSync, rmSync, statSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lastCall, noticed, serve } from '../support/daemon.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { zip } from '../support/zip.js';
import { BOOK, compileShop, LAMP } from './shop.js';

const shop = compileShop();
const GIFT = { rule: 'new-store', cause: 'plugin.Gift' };

/** A daemon, and a client that holds the guard of `Cart.total` and hears warnings. */
async function holding(classPath: string, args: string[] = []) {
  const daemon = await serve(classPath, args);
  const client = await daemon.connect();
  await client.subscribe({ guards: false });
  const { guard, targets } = await lastCall(client, 'Cart.total');
  expect(targets).toEqual([BOOK]);
  const breaking = async (change: () => unknown) => (await Promise.all([once(client, 'invalidated'), change()]))[0][0];
  return { daemon, client, guard, breaking };
}

test('identical bytes make no revision, and a burst makes one', async () => {
  const folder = shop.folder();
  const { daemon, client } = await holding(folder);
  const before = await client.status();
  shop.folder(folder);
  expect(await client.status({ wait: true })).toMatchObject({ revision: before.revision, parsed: before.parsed });

  // The daemon is held while the files are written, so that they are a burst however slow this process is.
  const settled = await noticed(daemon, () => {
    daemon.child.kill('SIGSTOP');
    for (const name of ['Vat', 'Courier', 'Sale', 'Mover', 'Joiner']) shop.drop(folder, `plugin/${name}`);
    daemon.child.kill('SIGCONT');
  });
  expect(settled).toMatchObject({ revision: before.revision + 1, loaded: 5 });
  expect(client.lost).toEqual([]);
  await daemon.stop();
});

test.each(['target/classes', 'target'])('a clean build that deletes %s loses no guard that holds', async (cleaned) => {
  const project = scratch();
  const folder = shop.folder(join(project, 'target/classes'));
  const other = scratch();
  const { daemon, client, guard, breaking } = await holding(`${folder}:${other}`, ['--settle', '600s']);
  const settled = await noticed(daemon, async () => {
    rmSync(join(project, cleaned), { recursive: true });
    await lastCall(client, 'Cart.total');
    shop.drop(shop.folder(folder), 'plugin/Harmless');
  });
  expect(settled).toMatchObject({ loaded: 1, unloaded: 0, invalidated: 0 });
  expect(await breaking(() => shop.drop(folder, 'plugin/Gift'))).toMatchObject({ guard, ...GIFT });
  await daemon.stop();
});

test('a folder that stays deleted takes its classes with it, and brings them back later', async () => {
  const folder = shop.folder();
  const { daemon, client, guard, breaking } = await holding(folder, ['--settle', '100ms']);
  expect(await breaking(() => renameSync(folder, join(scratch(), 'gone')))).toMatchObject({ guard, rule: 'redefined' });
  await noticed(daemon, () => renameSync(shop.folder(), folder));
  expect((await lastCall(client, 'Cart.total')).targets).toEqual([BOOK]);
  await daemon.stop();
});

test('a change that raises no event is found', async () => {
  const folder = shop.folder();
  // A write through a hard link is reported to the link's folder, which is not watched.
  const link = join(scratch(), 'link');
  linkSync(join(folder, 'app/Cart.class'), link);
  const { daemon, guard, breaking } = await holding(folder);
  await noticed(daemon, () => shop.drop(folder, 'plugin/Vat'));
  expect(await breaking(() => writeFileSync(link, shop.withLamps('app/Cart')))).toMatchObject({ guard });
  await daemon.stop();
});

test('a folder, a jar under dir/* and the new target of a link are taken in when they appear', async () => {
  const root = scratch();
  const [later, libraries, link] = ['a/b/later', 'lib', 'current'].map((name) => join(root, name));
  symlinkSync(shop.folder(), link);
  const { daemon, client, breaking } = await holding(`${link}:${later}:${libraries}/*`);
  expect((await client.status()).problems).toContain(`${later}: no such file or folder on the class path`);
  await lastCall(client, 'Till.due');
  await lastCall(client, 'Cart.weigh');
  expect(await breaking(() => shop.drop(later, 'plugin/Vat'))).toMatchObject({ cause: 'plugin.Vat' });
  const jar = { 'courier.jar': shop.jar(['plugin/Courier']) };
  expect(await breaking(() => writeFiles(libraries, jar))).toMatchObject({ cause: 'plugin.Courier' });

  const next = shop.folder();
  shop.drop(next, 'plugin/Gift');
  symlinkSync(next, `${link}.new`);
  expect(await breaking(() => renameSync(`${link}.new`, link))).toMatchObject(GIFT);
  expect((await client.status()).problems).toEqual([]);
  await daemon.stop();
});

test('a jar is replaced by another of the same name, size and time stamp', async () => {
  const [jar] = writeFiles(scratch(), { 'app.jar': shop.jar(shop.appNames) });
  const other = zip({ ...shop.entries(shop.appNames), 'app/Cart.class': shop.withLamps('app/Cart') }, { stored: true });
  expect(other.length).toBe(statSync(jar).size);
  utimesSync(jar, 1e9, 1e9);
  const { daemon, guard, breaking } = await holding(jar);
  const lost = await breaking(() => {
    writeFileSync(jar, other, { flag: 'r+' });
    utimesSync(jar, 1e9, 1e9);
  });
  expect(lost).toMatchObject({ guard, rule: 'redefined', cause: 'app.Cart', new: { targets: [LAMP] } });
  await daemon.stop();
});

const changed = shop.withLamps('app/Cart');
const changedJar = zip({ ...shop.entries(shop.appNames), 'app/Cart.class': changed });
const half = (bytes: Buffer) => bytes.subarray(0, bytes.length >> 1);

test.each([
  ['class file', [half(changed), Buffer.alloc(0), Buffer.from('not a class at all')], changed],
  [
    'jar',
    [half(changedJar), Buffer.alloc(0), zip({ ...shop.entries(shop.appNames), 'app/Cart.class': half(changed) })],
    changedJar,
  ],
])(
  'a damaged %s gets one message, keeps its last good version, and is taken in once whole',
  async (kind, damaged, whole) => {
    const root = kind === 'jar' ? writeFiles(scratch(), { 'app.jar': shop.jar(shop.appNames) })[0] : shop.folder();
    const path = kind === 'jar' ? root : join(root, 'app/Cart.class');
    const { daemon, client, guard, breaking } = await holding(root);
    const replace = (bytes: Buffer) => renameSync(writeFiles(scratch(), { new: bytes })[0], path);
    for (const bytes of damaged) {
      replace(bytes);
      await client.status({ wait: true });
      const { problems } = await client.status({ wait: true });
      expect(problems).toEqual([expect.stringMatching(/[^.]\. Its last good version stays in use\.$/)]);
      expect(problems[0].slice(0, path.length)).toBe(path);
      expect(client.warnings.filter((warning) => warning === problems[0])).toHaveLength(1);
      expect(await lastCall(client, 'Cart.total')).toMatchObject({ guard, targets: [BOOK] });
    }
    expect(await breaking(() => replace(whole))).toMatchObject({ guard, new: { targets: [LAMP] } });
    expect((await client.status()).problems).toEqual([]);
    await daemon.stop();
  },
);

test('a new file that is half written holds up no other', async () => {
  const folder = shop.folder();
  const { daemon, client, breaking } = await holding(folder);
  await lastCall(client, 'Till.due');
  mkdirSync(join(folder, 'plugin'));
  const [path] = writeFiles(folder, { 'plugin/Gift.class': half(shop.bytes('plugin/Gift')) });
  expect(await breaking(() => shop.drop(folder, 'plugin/Vat'))).toMatchObject({ cause: 'plugin.Vat' });
  expect((await client.status()).problems).toEqual([expect.stringContaining(path)]);
  expect(await breaking(() => shop.drop(folder, 'plugin/Gift'))).toMatchObject(GIFT);
  await daemon.stop();
});

test('a --reflection file is watched, and its exposures outlast its deletion', async () => {
  const [file] = writeFiles(scratch(), { 'reflect.json': '[]' });
  const { daemon, client, guard, breaking } = await holding(shop.folder(), ['--reflection', file]);
  const exposing = JSON.stringify([{ name: 'app.Cart', fields: [{ name: 'item' }] }]);
  expect(await breaking(() => writeFileSync(file, exposing))).toMatchObject({ guard, cause: file });
  rmSync(file);
  await client.status({ wait: true });
  expect((await lastCall(client, 'Cart.total')).verdict).toBe('polymorphic');
  await daemon.stop();
});
