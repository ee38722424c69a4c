import { statSync } from 'node:fs';
import { Connection, type StorePlace } from './connection.js';
import { openingError } from './failures.js';
import type { FileLock } from './file-lock.js';
import { takeLease } from './locks.js';
import { checksumOf, corrupt, seal, sealText, unseal, unsealText } from './seals.js';
import { kept } from './sqlite.js';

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

/** What another thread needs to read the same rows. */
export interface OpenedStore extends StorePlace {
  /** Names the code that makes fragments. Rows that other code made are never returned. */
  readonly lowering: string;
}

/**
 * Fragments and indexes by content hash. While any process has a lowering's rows open they are only added to, so any
 * number of processes can share a store.
 */
export class Store {
  readonly opened: OpenedStore;
  private readonly connection: Connection;
  private readonly lease: FileLock;
  private readonly unwritten: FileRow[] = [];

  constructor({ lowering, ...place }: OpenedStore, onDamage: Connection['onDamage']) {
    this.connection = Connection.open(place, 'write');
    this.connection.onDamage = onDamage;
    this.opened = { ...this.connection.place, lowering };
    try {
      this.lease = takeLease(place.path, lowering);
    } catch (error) {
      this.connection.close();
      throw openingError(place.path, error);
    }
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
    const insert = this.connection.statement('INSERT OR REPLACE INTO files VALUES (?, ?, ?)');
    this.connection.write(() => files.forEach(({ path, stamp, hash }) => insert.run(path, stamp, hash)));
  }

  unit(hash: Uint8Array): UnitRow | undefined {
    const select = 'SELECT id, outline, conversions, keys FROM units WHERE lowering = ? AND hash = ?';
    const row = this.get<Omit<UnitRow, 'keys'> & { keys: Buffer }>(select, this.opened.lowering, hash);
    if (!row) return undefined;
    const keys = this.connection.guarded(() => unseal(row.keys, checksumOf(hash, row.outline, row.conversions)));
    return { ...row, keys: new Int32Array(keys.slice().buffer) };
  }

  addUnits(units: readonly NewUnit[]): UnitRow[] {
    if (units.length === 0) return [];
    const { connection } = this;
    const insert = connection.statement('INSERT OR IGNORE INTO units VALUES (NULL, ?, ?, ?, ?, ?, ?)');
    const add = ({ hash, outline, conversions, keys, body }: NewUnit): UnitRow => {
      const keyBytes = new Uint8Array(keys.buffer, keys.byteOffset, keys.byteLength);
      const sealed = [seal(keyBytes, checksumOf(hash, outline, conversions)), seal(body)];
      const { changes, lastInsertRowid } = insert.run(this.opened.lowering, hash, outline, conversions, ...sealed);
      const row = changes > 0 ? { id: Number(lastInsertRowid), outline, conversions, keys } : this.unit(hash);
      if (!row) throw corrupt('a row is lost');
      return row;
    };
    const write = (): UnitRow[] => connection.write(() => units.map(add));
    // With the usual cache, a page of the index would be written to the log again for each row that lands on it.
    return units.length < MANY_ROWS ? write() : connection.withLargeCache(write);
  }

  archive(hash: Uint8Array, javaVersion: number): ArchiveRow | undefined {
    const select = 'SELECT id, listing FROM archives WHERE lowering = ? AND hash = ? AND java_version = ?';
    const row = this.get<ArchiveRow>(select, this.opened.lowering, hash, javaVersion);
    return row && { id: row.id, listing: this.connection.guarded(() => unsealText(row.listing)) };
  }

  /** An archive comes with its first pack, or not at all. */
  addArchive(hash: Uint8Array, javaVersion: number, listing: string, pack: Uint8Array): ArchiveRow {
    return this.connection.write(() => {
      const known = this.archive(hash, javaVersion);
      if (known) return known;
      const insert = this.connection.statement('INSERT INTO archives VALUES (NULL, ?, ?, ?, ?)');
      const id = Number(insert.run(this.opened.lowering, hash, javaVersion, sealText(listing)).lastInsertRowid);
      this.addPack(id, pack);
      return { id, listing };
    });
  }

  /** The summaries of those of an archive's classes that have been lowered so far. */
  packs(archive: number): Uint8Array[] {
    const select = this.connection.statement('SELECT pack FROM packs WHERE archive = ?').pluck();
    return this.connection.guarded(() => {
      const packs = select.all(archive).map((pack) => unseal(pack));
      if (packs.length === 0) throw corrupt("an archive's first pack is lost");
      return packs;
    });
  }

  addPack(archive: number, pack: Uint8Array): void {
    this.connection.guarded(() =>
      this.connection.statement('INSERT INTO packs VALUES (?, ?)').run(archive, seal(pack)),
    );
  }

  /**
   * What `addStart` has stored under this key. `accept` sees the facts first, and returns the room for the bytes if it
   * wants them. Checking those takes milliseconds, so it is left to the function that is then returned.
   */
  readStart(key: Uint8Array, accept: (facts: string) => Uint8Array | undefined): (() => void) | undefined {
    const { connection } = this;
    return connection.read(() => {
      const select = 'SELECT id, facts FROM starts WHERE key = ?';
      const start = this.get<{ id: number; facts: string }>(select, this.startKey(key));
      if (!start) return undefined;
      const text = unsealText(start.facts);
      const bytes = accept(text.slice(text.indexOf(' ') + 1));
      if (!bytes) return undefined;
      let filled = 0;
      const parts = connection.statement('SELECT bytes FROM start_parts WHERE start = ? ORDER BY place');
      for (const part of kept(parts.pluck().iterate(start.id))) {
        if (!(part instanceof Uint8Array) || filled + part.length > bytes.length) throw corrupt('a part does not fit');
        bytes.set(part, filled);
        filled += part.length;
        // The parts are not on the heap, so V8 sees no need to, and the memory would stay with the process.
        if (filled % BYTES_PER_COLLECTION === 0) globalThis.gc?.({ type: 'minor' });
      }
      if (filled !== bytes.length) throw corrupt('a part is lost');
      const checksum = parseInt(text, 10);
      return () => {
        if (checksumOf(bytes) !== checksum) throw connection.failure(corrupt('a start does not match its checksum'));
      };
    });
  }

  /** Replaces what was stored under the key, and drops the oldest starts. They only save time. */
  addStart(ownKey: Uint8Array, facts: string, bytes: Uint8Array): void {
    const { connection } = this;
    const [key, text] = [this.startKey(ownKey), sealText(`${checksumOf(bytes)} ${facts}`)];
    const outdated = `SELECT id FROM starts WHERE key = ? OR id NOT IN (SELECT id FROM starts ORDER BY id DESC LIMIT ${MAX_STARTS})`;
    connection.write(() => {
      connection.statement(`DELETE FROM start_parts WHERE start IN (${outdated})`).run(key);
      connection.statement(`DELETE FROM starts WHERE id IN (${outdated})`).run(key);
      const id = connection.statement('INSERT INTO starts VALUES (NULL, ?, ?)').run(key, text).lastInsertRowid;
      const insert = connection.statement('INSERT INTO start_parts VALUES (?, ?, ?)');
      for (let at = 0; at < bytes.length; at += PART_BYTES) insert.run(id, at, bytes.subarray(at, at + PART_BYTES));
    });
  }

  /** Empties a write-ahead log that has grown large. SQLite would keep its size while anyone has the store open. */
  trimLog(): void {
    const size = statSync(`${this.opened.path}-wal`, { throwIfNoEntry: false })?.size ?? 0;
    if (size > MAX_LOG_BYTES) this.connection.truncateLog();
  }

  close(): void {
    this.connection.close();
    this.lease.release();
  }

  private startKey(key: Uint8Array): Buffer {
    return Buffer.concat([startPrefix(this.opened.lowering), key]);
  }

  private get<Row>(sql: string, ...parameters: unknown[]): Row | undefined {
    return this.connection.guarded(() => this.connection.statement(sql).get(...parameters) as Row | undefined);
  }
}

/** How the keys of a lowering's starts begin. */
export function startPrefix(lowering: string): Buffer {
  return Buffer.from(`${lowering} `);
}
