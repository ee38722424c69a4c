import { existsSync, rmSync, statSync } from 'node:fs';
import { causeOf } from '../protocol/errors.js';
import { Connection } from './connection.js';
import { filesSetAside } from './damage.js';
import { primaryCode } from './failures.js';
import { seizeLease, takesLeases } from './locks.js';
import { formatOf } from './schema.js';
import { unseal } from './seals.js';
import { openDatabase } from './sqlite.js';
import { type FileRow, startPrefix } from './store.js';

/** Few enough that another writer hardly waits, and that the log stays small on a disk that is nearly full. */
const ROWS_PER_TRANSACTION = 500;

/** The rows of one lowering. */
export interface Share {
  readonly lowering: string;
  readonly units: number;
  readonly archives: number;
  readonly starts: number;
  readonly bytes: number;
  /** `maybe` is for a lowering that takes no leases, while anybody has the store open. */
  readonly inUse: 'yes' | 'maybe' | 'no';
}

export interface Contents {
  /** 0 if there is no store. */
  readonly format: number;
  /** On disk, with the log. */
  readonly bytes: number;
  readonly shares: readonly Share[];
  readonly setAside: readonly { readonly path: string; readonly bytes: number }[];
}

/** Which rows are worth keeping. */
export interface Keep {
  /** Every other lowering goes whole. */
  readonly lowering: string | undefined;
  /** Of that one, what these files hold stays. */
  isCurrent(file: FileRow): boolean;
  unitsIn(pack: Uint8Array): readonly number[];
}

const sizeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.size ?? 0;

/** It neither makes a store nor upgrades one. */
export function contentsOf(path: string): Contents {
  const setAside = filesSetAside(path).map((file) => ({ path: file, bytes: sizeOf(file) }));
  if (!existsSync(path)) return { format: 0, bytes: 0, shares: [], setAside };
  const connection = Connection.open({ path }, 'read');
  let found: { format: number; shares: Omit<Share, 'inUse'>[] };
  try {
    found = connection.read(() => {
      const format = formatOf(connection.database);
      return { format, shares: format === 0 ? [] : sharesIn(connection, format) };
    });
  } finally {
    connection.close();
  }
  const unleased = isUnused(path) ? 'no' : 'maybe';
  const useOf = (lowering: string): Share['inUse'] => {
    if (unleased === 'no' || !takesLeases(path, lowering)) return unleased;
    const lease = connection.guarded(() => seizeLease(path, lowering));
    lease?.release();
    return lease ? 'no' : 'yes';
  };
  const shares = found.shares.map((share) => ({ ...share, inUse: useOf(share.lowering) }));
  return { format: found.format, bytes: sizeOf(path) + sizeOf(`${path}-wal`), shares, setAside };
}

/**
 * Deletes the rows that are not worth keeping and that nobody is using, and the stores that were set aside. It can be
 * killed at any moment. Returns why the file could not be made smaller, if so.
 */
export function prune(path: string, keep: Keep): string | undefined {
  // These go first, since deleting rows takes some room on the disk.
  for (const file of filesSetAside(path)) rmSync(file, { force: true });
  if (!existsSync(path)) return undefined;
  // A release that takes no leases cannot open the store once it is upgraded, so it cannot come later.
  Connection.open({ path }, 'write').close();
  const { shares } = contentsOf(path);
  const connection = Connection.open({ path }, 'write');
  try {
    connection.guarded(() => {
      // The pages would otherwise be written to the log as zeros.
      connection.database.pragma('secure_delete = OFF');
      const hashes = pruneFiles(connection, keep);
      for (const { lowering, inUse } of shares) {
        const lease = inUse === 'no' && seizeLease(path, lowering);
        if (!lease) continue;
        try {
          pruneShare(connection, lowering, lowering === keep.lowering ? hashes : new Set(), keep);
        } finally {
          lease.release();
        }
      }
    });
    return shrink(connection);
  } finally {
    connection.close();
  }
}

function sharesIn(connection: Connection, format: number): Omit<Share, 'inUse'>[] {
  const lowerings = connection.statement('SELECT lowering FROM units UNION SELECT lowering FROM archives').pluck();
  const total = (sql: string, key: string | Buffer): [count: number, bytes: number] =>
    connection.statement(sql).raw().get({ key }) as [number, number];
  return (lowerings.all() as string[]).map((lowering) => {
    const [units, unitBytes] = total(
      `SELECT count(*), total(octet_length(outline) + octet_length(conversions) + length(keys) + length(body))
       FROM units WHERE lowering = :key`,
      lowering,
    );
    const [archives, archiveBytes] = total(
      `SELECT count(*), total(octet_length(listing) + (SELECT total(length(pack)) FROM packs WHERE archive = id))
       FROM archives WHERE lowering = :key`,
      lowering,
    );
    const [starts, startBytes] =
      format < 2
        ? [0, 0]
        : total(
            `SELECT count(*), total(octet_length(facts) + (SELECT total(length(bytes)) FROM start_parts WHERE start = id))
             FROM starts WHERE substr(key, 1, length(:key)) = :key`,
            startPrefix(lowering),
          );
    return { lowering, units, archives, starts, bytes: unitBytes + archiveBytes + startBytes };
  });
}

/** In WAL mode, every connection holds a shared lock on the file for as long as it is open. */
function isUnused(path: string): boolean {
  const database = openDatabase(path, { timeout: 0, fileMustExist: true });
  try {
    database.exec('PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; ROLLBACK');
    return true;
  } catch {
    return false;
  } finally {
    database.close();
  }
}

/** Returns the hashes of the files that stay. Nothing depends on these rows. */
function pruneFiles(connection: Connection, keep: Keep): Set<string> {
  const hashes = new Set<string>();
  const gone: string[] = [];
  for (const file of connection.statement('SELECT path, stamp, hash FROM files').all() as FileRow[]) {
    if (keep.lowering !== undefined && keep.isCurrent(file)) hashes.add(Buffer.from(file.hash).toString('hex'));
    else gone.push(file.path);
  }
  deleteAll(connection, gone, 'DELETE FROM files WHERE path = ?');
  return hashes;
}

/** A row goes before those that it refers to. */
function pruneShare(connection: Connection, lowering: string, hashes: ReadonlySet<string>, keep: Keep): void {
  const idsIn = (table: string, isKept: boolean): number[] => {
    const select = connection.statement(`SELECT id, lower(hex(hash)) FROM ${table} WHERE lowering = ? ORDER BY id`);
    return (select.raw().all(lowering) as [number, string][])
      .filter(([, hash]) => hashes.has(hash) === isKept)
      .map(([id]) => id);
  };
  const packs = connection.statement('SELECT pack FROM packs WHERE archive = ?').pluck();
  const packed = new Set(
    idsIn('archives', true).flatMap((archive) => packs.all(archive).flatMap((pack) => keep.unitsIn(unseal(pack)))),
  );
  const [archives, units] = [idsIn('archives', false), idsIn('units', false).filter((id) => !packed.has(id))];
  if (archives.length + units.length === 0) return;
  const starts = connection.statement('SELECT id FROM starts WHERE substr(key, 1, length(:key)) = :key').pluck();
  deleteAll(
    connection,
    starts.all({ key: startPrefix(lowering) }),
    'DELETE FROM start_parts WHERE start = ?',
    'DELETE FROM starts WHERE id = ?',
  );
  deleteAll(connection, archives, 'DELETE FROM packs WHERE archive = ?', 'DELETE FROM archives WHERE id = ?');
  deleteAll(connection, units, 'DELETE FROM units WHERE id = ?');
}

function deleteAll(connection: Connection, keys: readonly unknown[], ...sql: string[]): void {
  for (let at = 0; at < keys.length; at += ROWS_PER_TRANSACTION) {
    const some = keys.slice(at, at + ROWS_PER_TRANSACTION);
    connection.write(() => some.forEach((key) => sql.forEach((one) => connection.statement(one).run(key))));
    connection.database.pragma('wal_checkpoint(PASSIVE)');
  }
}

/** It keeps every id, so those who have the store open go on as they were. It needs room for two copies. */
function shrink(connection: Connection): string | undefined {
  try {
    if (connection.database.pragma('freelist_count', { simple: true }) !== 0) connection.database.exec('VACUUM');
    return undefined;
  } catch (error) {
    if (!/^SQLITE_(?:FULL|IOERR|BUSY)$/.test(primaryCode(error))) throw connection.failure(error);
    return causeOf(error);
  } finally {
    connection.truncateLog();
  }
}
