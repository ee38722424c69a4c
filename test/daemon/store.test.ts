import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { FORMAT } from '../../store/schema.js';
import { openDatabase } from '../../store/sqlite.js';
import { devirt, devirtJson } from '../support/cli.js';
import { lastCall, serve } from '../support/daemon.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { zip } from '../support/zip.js';
import { BOOK, compileShop } from './shop.js';

const shop = compileShop();
const newStore = () => join(scratch(), 'store.db');
const ask = (store: string, classPath = shop.folder()) => {
  return ['calls', 'Cart.total', '-cp', classPath, '--jdk', 'none', '--store', store, '--budget', 'none'];
};

test('a restart parses only what has changed', async () => {
  const folder = shop.folder();
  const [jar] = writeFiles(scratch(), { 'plugin.jar': shop.jar(['plugin/Vat']) });
  const store = newStore();
  async function parsedAtStart() {
    const daemon = await serve(`${folder}:${jar}`, ['--store', store]);
    const { parsed } = await (await daemon.connect()).status();
    await daemon.stop();
    return parsed;
  }
  expect(await parsedAtStart()).toBe(shop.appNames.length + 1);
  expect(await parsedAtStart()).toBe(0);
  writeFiles(shop.folder(folder), { 'app/Cart.class': shop.withLamps('app/Cart') });
  expect(await parsedAtStart()).toBe(1);
});

test('several commands can make and fill one store at once', async () => {
  const store = newStore();
  const results = await Promise.all([1, 2, 3].map(() => devirtJson(ask(store))));
  expect(results).toMatchObject(Array(3).fill([{ targets: [BOOK] }]));
});

test('daemons that share a store load one jar at once, and each goes on when the other is killed', async () => {
  const store = newStore();
  const [jar] = writeFiles(scratch(), { 'plugins.jar': shop.jar(['plugin/Gift', 'plugin/Vat']) });
  const daemons = await Promise.all([1, 2].map(() => serve(shop.folder(), ['--store', store])));
  const clients = await Promise.all(daemons.map((daemon) => daemon.connect()));
  expect(await Promise.all(clients.map((client) => client.load({ files: [jar] })))).toMatchObject([
    { loaded: 2 },
    { loaded: 2 },
  ]);
  daemons[0].child.kill('SIGKILL');
  await clients[1].load({ files: [shop.file('plugin/Sale')] });
  for (const method of ['Cart.total', 'Stall.special'])
    expect(await lastCall(clients[1], method)).toMatchObject({ verdict: 'polymorphic' });
});

test('a file of one byte, which SQLite takes for an empty one, is not made a store, and nor is a folder', async () => {
  const [file] = writeFiles(scratch(), { notes: '\n' });
  expect(await devirt(ask(file))).toMatchObject({ status: 2, stderr: expect.stringContaining('not a devirt store') });
  expect(readFileSync(file, 'utf8')).toBe('\n');
  expect(await devirt(ask(dirname(file)))).toMatchObject({ status: 2, stderr: expect.stringContaining('is a folder') });
});

test('the write-ahead log stays small while a daemon has the store open, and goes with its last user', async () => {
  const template = shop.bytes('app/Stall').toString('latin1');
  const names = Array.from({ length: 3000 }, (_, at) => `app/S${String(at).padStart(4, '0')}`);
  const copies = names.map((name): [string, Buffer] => [
    `${name}.class`,
    Buffer.from(template.replaceAll('app/Stall', name), 'latin1'),
  ]);
  const [jar] = writeFiles(scratch(), { 'many.jar': zip(copies, { stored: true }) });
  const store = newStore();
  const daemon = await serve(shop.folder(), ['--store', store]);
  await devirtJson(ask(store, `${shop.folder()}:${jar}`));
  expect(statSync(store).size).toBeGreaterThan(2 ** 21);
  expect(statSync(`${store}-wal`).size).toBeLessThanOrEqual(2 ** 20);
  await daemon.stop();
  await devirtJson(ask(store));
  expect(readdirSync(dirname(store))).toEqual(['store.db', 'store.db-locks']);
});

test.each([
  ["another program's database", false, 'CREATE TABLE notes (text)', 'a database of some other program'],
  ['one that has only a version', false, 'PRAGMA user_version = 7', 'a database of some other program'],
  ['a store of a newer format', true, `PRAGMA user_version = ${FORMAT + 1}`, 'Upgrade devirt'],
])('%s is refused and left untouched', async (_, isOurs, sql, cause) => {
  const store = newStore();
  if (isOurs) await devirtJson(ask(store));
  openDatabase(store).exec(sql).close();
  const [before, neighbours] = [readFileSync(store), readdirSync(dirname(store))];
  expect(await devirt(ask(store))).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
  expect(readFileSync(store).equals(before)).toBe(true);
  expect(readdirSync(dirname(store))).toEqual(neighbours);
});
