import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import SQLite, { type Database } from 'better-sqlite3';
import { causeOf, DevirtError, type ErrorCode, systemCode } from '../protocol/errors.js';
import { migrate } from './schema.js';

/** How long a writer waits for another process's transaction. Those are short, since indexing writes in batches. */
const BUSY_MILLIS = 60_000;

/** 256 MiB, which is more than a JDK takes. */
const MAX_LOG_PAGES = 16_384;

const CACHE_KIB = 1500;
const LARGE_CACHE_KIB = 32_000;

const CAUSES: Readonly<Record<string, string>> = {
  SQLITE_NOTADB: 'it is not a devirt store',
  SQLITE_CORRUPT: 'it is damaged. Delete it, and it will be rebuilt',
  SQLITE_FULL: 'the disk is full',
  SQLITE_READONLY: 'it is read-only',
  EEXIST: 'a part of the path is not a folder',
  SQLITE_CANTOPEN: 'it cannot be opened or created',
};

/** When a store is opened, these mean that it is in a bad state. Anything else means that the wrong file was named. */
const MISHAPS = /^(?:SQLITE_(?:CORRUPT|FULL|IOERR|BUSY|NOMEM)|ENOSPC|ERR_)/;

export function storeError(path: string, error: unknown, code: ErrorCode = 'store'): DevirtError {
  if (error instanceof DevirtError) return error;
  const cause = CAUSES[systemCode(error) ?? ''] ?? causeOf(error);
  return new DevirtError(code, `${path}: cannot use this store: ${cause}. Another can be chosen with --store.`);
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
      // A checkpoint waits for the disk. It is made once an indexed class path is in use, and not on the way there.
      database.pragma(`wal_autocheckpoint = ${MAX_LOG_PAGES}`);
    }
    database.pragma(`cache_size = -${CACHE_KIB}`);
    return database;
  } catch (error) {
    database?.close();
    const isMishap = access === 'read' || MISHAPS.test(systemCode(error) ?? '');
    throw storeError(path, error, isMishap ? 'store' : 'bad-input');
  }
}

export function withLargeCache<T>(database: Database, work: () => T): T {
  database.pragma(`cache_size = -${LARGE_CACHE_KIB}`);
  try {
    return work();
  } finally {
    database.pragma(`cache_size = -${CACHE_KIB}`);
  }
}

/** Gives way to any other process that is using the log. That one will trim it in its turn. */
export function truncateLog(database: Database): void {
  database.pragma('busy_timeout = 0');
  try {
    database.pragma('wal_checkpoint(TRUNCATE)');
  } finally {
    database.pragma(`busy_timeout = ${BUSY_MILLIS}`);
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
