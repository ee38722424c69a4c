import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import SQLite, { type Database } from 'better-sqlite3';
import { causeOf, DevirtError, systemCode } from '../protocol/errors.js';
import { migrate } from './schema.js';

/** How long a writer waits for another process's transaction. Those are short, since indexing writes in batches. */
const BUSY_MILLIS = 60_000;

const CAUSES: Readonly<Record<string, string>> = {
  SQLITE_NOTADB: 'it is not a devirt store',
  SQLITE_CORRUPT: 'it is damaged. Delete it, and it will be rebuilt',
  SQLITE_FULL: 'the disk is full',
  SQLITE_READONLY: 'it is read-only',
  SQLITE_CANTOPEN: 'it cannot be opened or created',
};

export function storeError(path: string, error: unknown): DevirtError {
  if (error instanceof DevirtError) return error;
  const cause = CAUSES[systemCode(error) ?? ''] ?? causeOf(error);
  return new DevirtError('store', `${path}: cannot use this store: ${cause}. Another can be chosen with --store.`);
}

export function openDatabase(path: string, access: 'read' | 'write'): Database {
  let database: Database | undefined;
  try {
    if (access === 'write') mkdirSync(dirname(path), { recursive: true });
    database = new SQLite(path, { readonly: access === 'read', timeout: BUSY_MILLIS });
    if (access === 'write') {
      migrateWhenFree(database);
      // In WAL mode this can lose the last transactions to a power cut, but never corrupts. They are only a cache.
      database.pragma('synchronous = NORMAL');
    }
    database.pragma('cache_size = -4000');
    return database;
  } catch (error) {
    database?.close();
    throw storeError(path, error);
  }
}

/** A change of journal mode does not wait for the busy timeout, so two first starts at once need a retry. */
function migrateWhenFree(database: Database): void {
  for (const deadline = Date.now() + BUSY_MILLIS; ;) {
    try {
      return migrate(database);
    } catch (error) {
      if (!systemCode(error)?.startsWith('SQLITE_BUSY') || Date.now() > deadline) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    }
  }
}
