import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { FORMAT } from '../../store/schema.js';
import { openDatabase } from '../../store/sqlite.js';
import { BOOK, compileShop } from '../daemon/shop.js';
import { devirtJson } from '../support/cli.js';
import { scratch, writeFiles } from '../support/scratch.js';

// Each fixture is a store that was written in that format for a small jar. Its rows are of no lowering that exists now.

const shop = compileShop();

const TABLES: Record<number, string[]> = { 1: ['units', 'archives', 'packs', 'files'] };
TABLES[2] = [...TABLES[1], 'starts', 'start_parts'];

function contentOf(path: string, tables: string[]) {
  const database = openDatabase(path);
  const rows = tables.map((table) => database.prepare(`SELECT * FROM ${table}`).all());
  const format = database.pragma('user_version', { simple: true });
  database.close();
  return { format, rows };
}

test.each(Array.from({ length: FORMAT }, (_, at) => at + 1))(
  'a store of format %i opens with all its rows',
  async (format) => {
    const bytes = gunzipSync(readFileSync(new URL(`fixtures/format-${format}.db.gz`, import.meta.url)));
    const [store] = writeFiles(scratch(), { 'store.db': bytes });
    const before = contentOf(store, TABLES[format]);
    expect(before.format).toBe(format);
    expect(before.rows.map(({ length }) => length)).not.toContain(0);

    const flags = ['-cp', shop.folder(), '--jdk', 'none', '--store', store, '--budget', 'none'];
    expect(await devirtJson(['calls', 'Cart.total', ...flags])).toMatchObject([{ targets: [BOOK] }]);
    expect(contentOf(store, TABLES[format])).toEqual({
      format: FORMAT,
      rows: before.rows.map((rows) => expect.arrayContaining(rows)),
    });
  },
);
