import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, test, vi } from 'vitest';
import { openDatabase } from '../../store/sqlite.js';
import { scratch, writeFiles } from '../support/scratch.js';

const open = () => openDatabase(join(scratch(), 'a.db'));

test('the collector frees neither a closed database nor its statements', async () => {
  const references = (() => {
    const database = open();
    const statement = database.prepare('SELECT 1');
    database.close();
    return [database, statement, {}].map((object) => new WeakRef(object));
  })();
  await sleep(0);
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
  expect(references.map((reference) => reference.deref() !== undefined)).toEqual([true, true, false]);
});

test.each(['cache_size', 'busy_timeout', 'user_version'])(
  '%s takes effect each time, with no new statement',
  (name) => {
    const database = open();
    const prepare = vi.spyOn(database, 'prepare');
    for (const value of [5, 7, 5, 7]) {
      database.pragma(`${name} = ${value}`);
      expect(database.pragma(name, { simple: true })).toBe(value);
    }
    expect(prepare).toHaveBeenCalledTimes(3);
    database.close();
  },
);

test('a native part that does not load gets advice', () => {
  const [nativeBinding] = writeFiles(scratch(), { 'other.node': 'for another Node' });
  expect(() => openDatabase(':memory:', { nativeBinding })).toThrow(/not been built .* npm rebuild better-sqlite3$/);
});
