import { statSync } from 'node:fs';
import type { Database, Statement } from 'better-sqlite3';
import { openDatabase, storeError, truncateLog, withLargeCache } from './database.js';

/** Emptying the log waits for the disk, which a small change should not have to. */
const MAX_LOG_BYTES = 2 ** 20;

/** A start's bytes are stored in parts, so that reading them takes little memory besides. */
const PART_BYTES = 2 ** 18;
const MANY_ROWS = 100;
const BYTES_PER_COLLECTION = 8 * PART_BYTES;
/** Each is about 20 MB with a JDK. */
const MAX_STARTS = 12;

export interface UnitRow {
  readonly id: number;
  readonly outline: string;
  readonly conversions: string;
  readonly keys: Int32Array;
}

export interface NewUnit extends Omit<UnitRow, 'id'> {
  readonly hash: Uint8Array;
  readonly body: Uint8Array;
}

export interface ArchiveRow {
  readonly id: number;
  readonly listing: string;
}

/** What a file's content hashed to when its size, times and inode were as in `stamp`. */
export interface FileRow {
  readonly path: string;
  readonly stamp: string;
  readonly hash: Uint8Array;
}

/** Fragments and indexes by content hash. Those rows are only ever added, so any number of processes can share a store. */
export class Store {
  private readonly database: Database;
  private readonly unwritten: FileRow[] = [];
  private readonly statements = new Map<string, Statement>();

  /** `lowering` names the code that makes fragments. Rows that other code made are never returned. */
  constructor(
    private readonly path: string,
    readonly lowering: string,
  ) {
    this.database = openDatabase(path, 'write');
  }

  hashOf(path: string, stamp: string): Uint8Array | undefined {
    return this.get<FileRow>('SELECT hash FROM files WHERE path = ? AND stamp = ?', path, stamp)?.hash;
  }

  /** They only save hashing a file again, so they wait for `flush`. */
  addFiles(files: readonly FileRow[]): void {
    for (const file of files) this.unwritten.push(file);
  }

  flush(): void {
    const files = this.unwritten.splice(0);
    if (files.length === 0) return;
    const insert = this.statement('INSERT OR REPLACE INTO files VALUES (?, ?, ?)');
    this.write(() => files.forEach(({ path, stamp, hash }) => insert.run(path, stamp, hash)));
  }

  unit(hash: Uint8Array): UnitRow | undefined {
    const select = 'SELECT id, outline, conversions, keys FROM units WHERE lowering = ? AND hash = ?';
    const row = this.get<Omit<UnitRow, 'keys'> & { keys: Buffer }>(select, this.lowering, hash);
    return row && { ...row, keys: new Int32Array(new Uint8Array(row.keys).buffer) };
  }

  addUnits(units: readonly NewUnit[]): UnitRow[] {
    if (units.length === 0) return [];
    const insert = this.statement('INSERT OR IGNORE INTO units VALUES (NULL, ?, ?, ?, ?, ?, ?)');
    return this.writeMany(units.length, () => {
      return units.map(({ hash, outline, conversions, keys, body }) => {
        const keyBytes = new Uint8Array(keys.buffer, keys.byteOffset, keys.byteLength);
        const { changes, lastInsertRowid } = insert.run(this.lowering, hash, outline, conversions, keyBytes, body);
        return (changes === 0 && this.unit(hash)) || { id: Number(lastInsertRowid), outline, conversions, keys };
      });
    });
  }

  archive(hash: Uint8Array, javaVersion: number): ArchiveRow | undefined {
    const select = 'SELECT id, listing FROM archives WHERE lowering = ? AND hash = ? AND java_version = ?';
    return this.get<ArchiveRow>(select, this.lowering, hash, javaVersion);
  }

  /** An archive comes with its first pack, or not at all. */
  addArchive(hash: Uint8Array, javaVersion: number, listing: string, pack: Uint8Array): ArchiveRow {
    return this.write(() => {
      const known = this.archive(hash, javaVersion);
      if (known) return known;
      const insert = this.statement('INSERT INTO archives VALUES (NULL, ?, ?, ?, ?)');
      const id = Number(insert.run(this.lowering, hash, javaVersion, listing).lastInsertRowid);
      this.addPack(id, pack);
      return { id, listing };
    });
  }

  /** The summaries of those of an archive's classes that have been lowered so far. */
  packs(archive: number): Uint8Array[] {
    const select = this.statement('SELECT pack FROM packs WHERE archive = ?');
    return this.guarded(() => select.pluck().all(archive) as Buffer[]);
  }

  addPack(archive: number, pack: Uint8Array): void {
    this.guarded(() => this.statement('INSERT INTO packs VALUES (?, ?)').run(archive, pack));
  }

  /**
   * What `addStart` has stored under this key. `accept` sees the facts first, and returns the room for the bytes if it
   * wants them.
   */
  readStart(key: Uint8Array, accept: (facts: string) => Uint8Array | undefined): void {
    const read = (): void => {
      const start = this.get<{ id: number; facts: string }>('SELECT id, facts FROM starts WHERE key = ?', key);
      const bytes = start && accept(start.facts);
      if (!bytes) return;
      let filled = 0;
      const parts = this.statement('SELECT bytes FROM start_parts WHERE start = ? ORDER BY place');
      for (const part of parts.pluck().iterate(start.id) as Iterable<Buffer>) {
        bytes.set(part, filled);
        filled += part.length;
        // The parts are not on the heap, so V8 sees no need to, and the memory would stay with the process.
        if (filled % BYTES_PER_COLLECTION === 0) globalThis.gc?.({ type: 'minor' });
      }
      if (filled !== bytes.length) throw Object.assign(new Error('a part is lost'), { code: 'SQLITE_CORRUPT' });
    };
    this.guarded(this.database.transaction(read));
  }

  /** Replaces what was stored under the key, and drops the oldest starts. They only save time. */
  addStart(key: Uint8Array, facts: string, bytes: Uint8Array): void {
    const outdated = `SELECT id FROM starts WHERE key = ? OR id NOT IN (SELECT id FROM starts ORDER BY id DESC LIMIT ${MAX_STARTS})`;
    this.write(() => {
      this.statement(`DELETE FROM start_parts WHERE start IN (${outdated})`).run(key);
      this.statement(`DELETE FROM starts WHERE id IN (${outdated})`).run(key);
      const id = this.statement('INSERT INTO starts VALUES (NULL, ?, ?)').run(key, facts).lastInsertRowid;
      const insert = this.statement('INSERT INTO start_parts VALUES (?, ?, ?)');
      for (let at = 0; at < bytes.length; at += PART_BYTES) insert.run(id, at, bytes.subarray(at, at + PART_BYTES));
    });
  }

  /** Empties a write-ahead log that has grown large. SQLite would keep its size while anyone has the store open. */
  trimLog(): void {
    const size = statSync(`${this.path}-wal`, { throwIfNoEntry: false })?.size ?? 0;
    if (size > MAX_LOG_BYTES) this.guarded(() => truncateLog(this.database));
  }

  close(): void {
    this.database.close();
  }

  private get<Row>(sql: string, ...parameters: unknown[]): Row | undefined {
    return this.guarded(() => this.statement(sql).get(...parameters) as Row | undefined);
  }

  private write<T>(work: () => T): T {
    return this.guarded(() => this.database.transaction(work).immediate());
  }

  /** With the usual cache, a page of the index would be written to the log again for each row that lands on it. */
  private writeMany<T>(rows: number, work: () => T): T {
    if (rows < MANY_ROWS) return this.write(work);
    return this.guarded(() => withLargeCache(this.database, () => this.write(work)));
  }

  private statement(sql: string): Statement {
    let statement = this.statements.get(sql);
    if (!statement) this.statements.set(sql, (statement = this.guarded(() => this.database.prepare(sql))));
    return statement;
  }

  private guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw storeError(this.path, error);
    }
  }
}
