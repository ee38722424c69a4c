import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Database, Statement } from 'better-sqlite3';
import { causeOf, DevirtError } from '../protocol/errors.js';
import { makeFolder } from '../protocol/folders.js';
import { identityOf, setAside, StoreSetAside, wasStore } from './damage.js';
import { openingError, primaryCode, storeError } from './failures.js';
import { BUSY_MILLIS, withGate } from './locks.js';
import { FORMAT, formatOf, migrate } from './schema.js';
import { openDatabase } from './sqlite.js';

/** 256 MiB, which is more than a JDK takes. */
const MAX_LOG_PAGES = 16_384;

const CACHE_KIB = 1500;
const LARGE_CACHE_KIB = 32_000;

const DAMAGE = /^SQLITE_(?:CORRUPT|NOTADB)$/;
/** What damage to the schema or to the header looks like, where it leaves something that SQLite can parse. */
const MISFIT = /^no such (?:table|column)|values were supplied$|^unsupported file format|^table \w+ already exists/;

/** A store as some thread has opened it. The ids of rows mean something only in that very file. */
export interface StorePlace {
  readonly path: string;
  /** Absent if any file at the path will do. */
  readonly identity?: string;
}

/** One connection to a store. Its errors name the store and the cause, and it sets a damaged store aside. */
export class Connection {
  /** Hears that the store has been set aside, before the error is thrown. */
  onDamage: (error: StoreSetAside) => void = () => undefined;
  private readonly statements = new Map<string, Statement>();

  private constructor(
    readonly place: StorePlace,
    readonly database: Database,
  ) {}

  /** For writing, the store is made or upgraded if need be. */
  static open({ path, identity: expected }: StorePlace, access: 'read' | 'write'): Connection {
    let database: Database | undefined;
    let identity: string | undefined;
    try {
      if (access === 'write' && !expected) makeFolder(dirname(path), 0o700);
      assertPlainFile(path);
      return withGate(path, 'shared', () => {
        if (expected && identityOf(path) !== expected) {
          const message = `${path}: the store was deleted or replaced while in use. Start devirt again.`;
          throw new DevirtError('store', message);
        }
        database = openDatabase(path, { readonly: access === 'read', timeout: BUSY_MILLIS });
        identity = identityOf(path);
        if (access === 'write') prepareForWriting(database);
        else formatOf(database);
        database.pragma(`cache_size = -${CACHE_KIB}`);
        return new Connection({ path, identity }, database);
      });
    } catch (error) {
      database?.close();
      const isDamaged = DAMAGE.test(primaryCode(error)) || MISFIT.test(causeOf(error));
      if (isDamaged && identity && (expected || identityOf(path) !== identity || wasStore(path)))
        throw setAside(path, identity);
      throw expected ? storeError(path, error) : openingError(path, error);
    }
  }

  statement(sql: string): Statement {
    let statement = this.statements.get(sql);
    if (!statement) this.statements.set(sql, (statement = this.guarded(() => this.database.prepare(sql))));
    return statement;
  }

  guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw this.failure(error);
    }
  }

  read<T>(work: () => T): T {
    return this.guarded(this.database.transaction(work));
  }

  write<T>(work: () => T): T {
    return this.guarded(() => this.database.transaction(work).immediate());
  }

  withLargeCache<T>(work: () => T): T {
    return this.withPragma('cache_size', -LARGE_CACHE_KIB, -CACHE_KIB, work);
  }

  /** Gives way to any other process that is using the log. That one will trim it in its turn. */
  truncateLog(): void {
    this.withPragma('busy_timeout', 0, BUSY_MILLIS, () => this.database.pragma('wal_checkpoint(TRUNCATE)'));
  }

  /** What to throw for an error of the database. */
  failure(error: unknown): DevirtError {
    if (error instanceof DevirtError) return error;
    const { path, identity } = this.place;
    if (!DAMAGE.test(primaryCode(error)) && !MISFIT.test(causeOf(error))) return storeError(path, error);
    if (this.isUpgraded) return storeError(path, new Error('a newer devirt has upgraded it. Upgrade devirt'));
    const failure = setAside(path, identity);
    if (failure instanceof StoreSetAside) this.onDamage(failure);
    return failure;
  }

  close(): void {
    this.database.close();
  }

  private get isUpgraded(): boolean {
    try {
      return (this.database.pragma('user_version', { simple: true }) as number) > FORMAT;
    } catch {
      return false;
    }
  }

  private withPragma<T>(name: string, value: number, usual: number, work: () => T): T {
    return this.guarded(() => {
      this.database.pragma(`${name} = ${value}`);
      try {
        return work();
      } finally {
        this.database.pragma(`${name} = ${usual}`);
      }
    });
  }
}

/** SQLite would write to a device, and takes a file of one byte for an empty one. */
function assertPlainFile(path: string): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) throw new Error('it is a folder, not a file');
  if (stats && (!stats.isFile() || stats.size === 1)) throw new Error('it is not a devirt store');
}

function prepareForWriting(database: Database): void {
  migrateWhenFree(database);
  // In WAL mode this can lose the last transactions to a power cut, but never corrupts. They are only a cache.
  database.pragma('synchronous = NORMAL');
  // A checkpoint waits for the disk. It is made once an indexed class path is in use, and not on the way there.
  database.pragma(`wal_autocheckpoint = ${MAX_LOG_PAGES}`);
}

/** A change of journal mode does not wait for the busy timeout, so two first starts at once need a retry. */
function migrateWhenFree(database: Database): void {
  for (const deadline = Date.now() + BUSY_MILLIS; ;) {
    try {
      return migrate(database);
    } catch (error) {
      if (primaryCode(error) !== 'SQLITE_BUSY' || Date.now() > deadline) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    }
  }
}
