import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { FORMAT } from '../../store/schema.js';
import { openDatabase } from '../../store/sqlite.js';
import { BOOK, compileShop } from '../daemon/shop.js';
import { devirtJson } from '../support/cli.js';
import { scratch, writeFiles } from '../support/scratch.js';

// Each fixture is a store that a release wrote for a jar of the demo's classes.

const shop = compileShop();

function contentOf(path: string) {
  const database = openDatabase(path);
  const rows = ['units', 'archives', 'packs', 'files'].map((table) => database.prepare(`SELECT * FROM ${table}`).all());
  const format = database.pragma('user_version', { simple: true });
  database.close();
  return { format, rows };
}

test.each([1])('a store of format %i opens with all its rows', async (format) => {
  const bytes = gunzipSync(readFileSync(new URL(`fixtures/format-${format}.db.gz`, import.meta.url)));
  const [store] = writeFiles(scratch(), { 'store.db': bytes });
  const before = contentOf(store);
  expect(before.format).toBe(format);
  expect(before.rows.map(({ length }) => length)).not.toContain(0);

  const flags = ['-cp', shop.folder(), '--jdk', 'none', '--store', store, '--budget', 'none'];
  expect(await devirtJson(['calls', 'Cart.total', ...flags])).toMatchObject([{ targets: [BOOK] }]);
  expect(contentOf(store)).toEqual({ format: FORMAT, rows: before.rows.map((rows) => expect.arrayContaining(rows)) });
});
