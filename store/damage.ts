import { closeSync, existsSync, openSync, readdirSync, readSync, realpathSync, renameSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { causeOf, DevirtError } from '../protocol/errors.js';
import { hasLocks, withGate } from './locks.js';
import { APPLICATION_ID } from './schema.js';

const SQLITE_MAGIC = 'SQLite format 3\0';
const APPLICATION_ID_OFFSET = 68;
const ASIDE = '.damaged-';

/** The store was found damaged, and is no longer at its path. Its rows' ids mean nothing in the next one. */
export class StoreSetAside extends DevirtError {
  constructor(readonly notice: string) {
    super('store', `${notice}. It is rebuilt at the next start.`);
  }
}

/** Tells a file from any other that lies at its path later. */
export function identityOf(path: string): string | undefined {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats && `${stats.dev}:${stats.ino}`;
}

/**
 * Whether a file that SQLite cannot read is a store all the same. Closing a file drops all of the process's locks on
 * it, so this is not for one that is in use.
 */
export function wasStore(path: string): boolean {
  const header = Buffer.alloc(APPLICATION_ID_OFFSET + 4);
  const file = openSync(path, 'r');
  try {
    readSync(file, header);
  } finally {
    closeSync(file);
  }
  if (header.readUInt32BE(APPLICATION_ID_OFFSET) === APPLICATION_ID) return true;
  return hasLocks(path) && header.toString('latin1', 0, SQLITE_MAGIC.length) !== SQLITE_MAGIC;
}

/** Moves a damaged store out of the way, unless somebody has done so. Whoever has it open keeps it. */
export function setAside(path: string, identity: string | undefined): DevirtError {
  try {
    return withGate(path, 'exclusive', () => {
      if (identityOf(path) !== identity) return new StoreSetAside(`${path}: the store was damaged, and is set aside`);
      // SQLite keeps the log beside the file that a link leads to.
      const file = realpathSync(path);
      const stem = file + ASIDE + new Date().toISOString().replace(/[-:]|\..*/g, '');
      let aside = stem;
      for (let copy = 2; existsSync(aside); copy++) aside = `${stem}.${copy}`;
      // The file goes last, so that a crash on the way leaves no old log for a new store.
      for (const suffix of ['-shm', '-wal', ''])
        if (existsSync(file + suffix)) renameSync(file + suffix, aside + suffix);
      return new StoreSetAside(`${path}: the store was damaged, and is set aside as ${basename(aside)}`);
    });
  } catch (error) {
    const advice = 'Delete it, or choose another with --store.';
    return new DevirtError('store', `${path}: the store is damaged, and cannot be moved: ${causeOf(error)}. ${advice}`);
  }
}

/** The files that `setAside` has left beside a store. */
export function filesSetAside(path: string): string[] {
  const file = existsSync(path) ? realpathSync(path) : path;
  const start = basename(file) + ASIDE;
  return (existsSync(dirname(file)) ? readdirSync(dirname(file)) : [])
    .filter((name) => name.startsWith(start) && /^\d{8}T\d{6}(?:\.\d+)?(?:-wal|-shm)?$/.test(name.slice(start.length)))
    .map((name) => join(dirname(file), name));
}
