import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { openDatabase } from '../../store/sqlite.js';
import { Store } from '../../store/store.js';
import { BOOK } from '../daemon/shop.js';
import { devirt, devirtJson } from '../support/cli.js';
import { lastCall, serve } from '../support/daemon.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { newStore, padding, shop, total, withDatabase } from './support.js';

const cache = async (store: string, ...args: string[]) => (await devirtJson(['cache', ...args, '--store', store]))[0];

/** Opens the store as another version of devirt would, and leaves 2 MB in it. */
function otherVersion(path: string, lowering: string) {
  const store = new Store({ path, lowering }, () => undefined);
  const body = new Uint8Array(2 ** 21);
  store.addUnits([{ hash: Uint8Array.of(1), outline: '', conversions: '', keys: new Int32Array(0), body }]);
  store.addStart(Uint8Array.of(1), '', new Uint8Array(10));
  return store;
}

test('without a store it says so, and makes none', async () => {
  const store = newStore();
  expect((await devirt(['cache', '--store', store])).stdout).toBe(`${store}: there is no store yet\n`);
  expect(await cache(store, 'prune')).toMatchObject({ freedBytes: 0, lowerings: [] });
  expect(readdirSync(dirname(store))).toEqual([]);
});

test('a file that is not a store is neither pruned nor changed', async () => {
  const [notes] = writeFiles(scratch(), { 'notes.txt': 'These are notes, and certainly no database.\n'.repeat(9) });
  expect(await devirt(['cache', 'prune', '--all', '--store', notes])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('it is not a devirt store'),
  });
  expect(readdirSync(dirname(notes))).toEqual(['notes.txt']);
});

test('beside a daemon, it prunes what nobody uses, and the daemon goes on', async () => {
  const [store, folder] = [newStore(), shop.folder()];
  otherVersion(store, 'ended').close();
  const running = otherVersion(store, 'running');
  const daemon = await serve(folder, ['--store', store]);
  writeFiles(dirname(store), { 'store.db.damaged-20260101T000000': 'x', 'store.db.damaged-notes': 'mine' });
  rmSync(`${folder}/app/Legacy.class`);
  const before = await cache(store);
  expect(before).toMatchObject({
    format: 2,
    lowerings: [
      { current: true, inUse: 'yes', units: shop.appNames.length + 1 },
      { lowering: 'ended', current: false, inUse: 'no', units: 1, starts: 1 },
      { lowering: 'running', inUse: 'yes' },
    ],
    setAside: [{ bytes: 1 }],
  });
  const after = await cache(store, 'prune', '--all');
  expect(after).toMatchObject({ lowerings: [before.lowerings[0], before.lowerings[2]], setAside: [] });
  expect(after.freedBytes).toBeGreaterThan(2 ** 20);
  expect(existsSync(`${store}.damaged-notes`)).toBe(true);
  expect(running.unit(Uint8Array.of(1))).toBeDefined();
  running.close();
  const client = await daemon.connect();
  await client.load({ files: [shop.file('plugin/Gift')] });
  expect(await lastCall(client, 'Cart.total')).toMatchObject({ verdict: 'polymorphic' });
  expect((await client.calls(['Stall.special'], { algorithm: 'andersen' })).answers).toMatchObject([
    { targets: [BOOK] },
  ]);
});

test('it keeps what files that are still there need, and with --all nothing', async () => {
  const [store, folder] = [newStore(), shop.folder()];
  const [kept, gone] = writeFiles(scratch(), { 'kept.jar': padding(3000), 'gone.jar': padding(3000, 'q') });
  await setTimeout(50);
  await devirtJson(total(store, `${folder}:${kept}:${gone}`));
  rmSync(gone);
  expect((await cache(store, 'prune')).lowerings).toMatchObject([
    { units: 3000 + shop.appNames.length, archives: 1, starts: 0 },
  ]);
  const daemon = await serve(`${folder}:${kept}`, ['--store', store]);
  expect(await daemon.json('status')).toMatchObject([{ parsed: 0, problems: [] }]);
  await daemon.stop();
  expect((await cache(store, 'prune', '--all')).lowerings).toEqual([]);
  expect(statSync(store).size).toBeLessThan(2 ** 19);
  expect(await devirtJson(total(store, `${folder}:${kept}`))).toMatchObject([{ targets: [BOOK] }]);
});

test('the first release takes no leases, so its rows stay while anybody has the store open', async () => {
  const bytes = gunzipSync(readFileSync(new URL('../store/fixtures/format-1.db.gz', import.meta.url)));
  const [store] = writeFiles(scratch(), { 'store.db': bytes });
  expect(await cache(store)).toMatchObject({ format: 1, lowerings: [{ current: false, inUse: 'no' }] });
  expect(withDatabase(store, (database) => database.pragma('user_version', { simple: true }))).toBe(1);
  const oldDaemon = openDatabase(store);
  oldDaemon.prepare('SELECT count(*) FROM units').get();
  expect((await cache(store, 'prune')).lowerings).toMatchObject([{ inUse: 'maybe' }]);
  oldDaemon.close();
  expect((await cache(store, 'prune')).lowerings).toEqual([]);
});
