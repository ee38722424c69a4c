import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { BOOK } from '../daemon/shop.js';
import { devirt, devirtJson, jsonLines } from '../support/cli.js';
import { backgroundSocket, lastCall, serve } from '../support/daemon.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { newStore, padding, shop, total, withDatabase, world } from './support.js';

const PAGE = 16_384;
const [large] = writeFiles(scratch(), { 'large.jar': padding(3000) });
const classPath = `${shop.folder()}:${large}`;
const setAside = (store: string) => readdirSync(dirname(store)).filter((name) => /damaged-[\dT.]+$/.test(name));

// A file that has only just been written is not trusted to stay as it is.
await setTimeout(50);
const model = newStore();
await devirtJson(total(model, classPath));

function filled() {
  return writeFiles(scratch(), { 'store.db': readFileSync(model) })[0];
}

const inFile = (change: (bytes: Buffer) => Buffer) => (store: string) =>
  writeFileSync(store, change(readFileSync(store)));

/** SQLite cannot see this kind of damage. */
function flipBitIn(table: string, column: string, withStart = false) {
  return (store: string) =>
    withDatabase(store, (database) => {
      database.function('flip', (value: Buffer | string) => {
        const bytes = Buffer.from(value);
        bytes[bytes.length >> 1] ^= 1;
        return typeof value === 'string' ? bytes.toString() : bytes;
      });
      database.exec(`UPDATE ${table} SET ${column} = flip(${column})`);
      if (!withStart) database.exec('DELETE FROM start_parts; DELETE FROM starts');
    });
}

test.each([
  ['pages that are overwritten', inFile((bytes) => bytes.fill(0xff, PAGE))],
  ['a file that is cut short', inFile((bytes) => bytes.subarray(0, 3 * PAGE + 100))],
  ['a header that is overwritten', inFile((bytes) => bytes.fill(7, 0, 40))],
  ['a misspelt schema', inFile((bytes) => (bytes.write('outlime', bytes.indexOf('outline')), bytes))],
  ['a lower format in the header', inFile((bytes) => bytes.fill(1, 63, 64))],
  ['a bit in a fragment', flipBitIn('units', 'body', true)],
  ['a bit in an outline', flipBitIn('units', 'outline')],
  ['a bit in the keys', flipBitIn('units', 'keys')],
  ['a bit in a listing', flipBitIn('archives', 'listing')],
  ['a bit in a pack', flipBitIn('packs', 'pack')],
  ["a bit in a start's facts", flipBitIn('starts', 'facts', true)],
  ["a bit in a start's bytes", flipBitIn('start_parts', 'bytes', true)],
  ['lost rows', (store: string) => withDatabase(store, (database) => database.exec('DELETE FROM units'))],
])('after %s, one command sets the store aside, rebuilds it and answers', async (_, damage) => {
  const store = filled();
  damage(store);
  const { status, stdout, stderr } = await devirt([...total(store, classPath), '--json']);
  expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringContaining(`${store}: the store was damaged`) });
  expect(jsonLines(stdout)).toMatchObject([{ targets: [BOOK] }]);
  expect(setAside(store)).toHaveLength(1);
  expect(stderr).toContain(setAside(store)[0]);
  expect(await devirt(total(store, classPath))).toMatchObject({ status: 0, stderr: '' });
});

test('a file without a header is a damaged store only where there has been a store', async () => {
  const [used, stranger] = [filled(), newStore()];
  await devirtJson(total(used, classPath));
  const zeros = Buffer.alloc(4 * PAGE);
  for (const store of [used, stranger]) writeFileSync(store, zeros);
  expect((await devirt(total(used, classPath))).status).toBe(0);
  expect(readFileSync(join(dirname(used), setAside(used)[0])).equals(zeros)).toBe(true);
  expect(await devirt(total(stranger, classPath))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('it is not a devirt store'),
  });
  expect(readdirSync(dirname(stranger))).toEqual(['store.db']);
  expect(readFileSync(stranger).equals(zeros)).toBe(true);
});

test("another program's damaged database stays where it is", async () => {
  const store = newStore();
  withDatabase(store, (database) => database.exec('CREATE TABLE notes (text)'));
  inFile((bytes) => bytes.fill(0xff, 100))(store);
  expect((await devirt(total(store, classPath))).status).toBe(2);
  expect(readdirSync(dirname(store))).toEqual(['store.db']);
});

test('commands that meet the damage at once set the store aside once', async () => {
  const store = filled();
  inFile((bytes) => bytes.fill(0xff, PAGE))(store);
  const results = await Promise.all([1, 2, 3].map(() => devirtJson(total(store, classPath))));
  expect(results).toMatchObject(Array(3).fill([{ targets: [BOOK] }]));
  expect(setAside(store)).toHaveLength(1);
});

test('start rebuilds a store whose damage shows only after the first revision', async () => {
  const [store, socket] = [filled(), backgroundSocket()];
  flipBitIn('start_parts', 'bytes', true)(store);
  expect(await devirt(['start', ...world(store, classPath), '--socket', socket])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('set aside'),
  });
  expect(await devirtJson(['calls', 'Cart.total', '--budget', 'none', '--socket', socket])).toMatchObject([
    { targets: [BOOK] },
  ]);
});

test('a daemon that meets damage later tells its clients and ends, and the next one rebuilds', async () => {
  const store = filled();
  await devirtJson(total(store, `${classPath}:${dirname(dirname(shop.file('plugin/Gift')))}`));
  const daemon = await serve(classPath, ['--store', store]);
  const client = await daemon.connect();
  flipBitIn('units', 'keys')(store);
  await expect(client.load({ files: [shop.file('plugin/Gift')] })).rejects.toThrow(/set aside/);
  expect(await daemon.ended).toMatchObject({ status: 1, stderr: expect.stringContaining('set aside') });
  expect(existsSync(daemon.socket)).toBe(false);
  expect(await devirtJson(total(store, classPath))).toMatchObject([{ targets: [BOOK] }]);
});

test("a daemon whose store is deleted and made anew never reads the new one's rows by its old ids", async () => {
  const store = newStore();
  const daemon = await serve(shop.folder(), ['--store', store]);
  rmSync(dirname(store), { recursive: true });
  await devirtJson(total(store, `${large}:${shop.folder()}`));
  const client = await daemon.connect();
  await client.load({ files: [shop.file('plugin/Gift')] });
  expect(await lastCall(client, 'Cart.total')).toMatchObject({ verdict: 'polymorphic' });
  await expect(client.calls(['Cart.total'], { algorithm: 'andersen' })).rejects.toThrow(/replaced while in use/);
  await daemon.stop();
  expect(await devirt(total(store, `${large}:${shop.folder()}`))).toMatchObject({ status: 0, stderr: '' });
});
