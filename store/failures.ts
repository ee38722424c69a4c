import { accessSync, constants, existsSync, statfsSync } from 'node:fs';
import { dirname } from 'node:path';
import { causeOf, DevirtError, type ErrorCode, systemCode } from '../protocol/errors.js';
import { BUSY_MILLIS } from './locks.js';

/** With less room than this, a write that has failed is put down to the disk being full. */
const LOW_BYTES = 2 ** 20;
const FULL = 'the disk is full. Make room, for example with: devirt cache prune';

const CAUSES: Readonly<Record<string, string>> = {
  SQLITE_NOTADB: 'it is not a devirt store',
  SQLITE_CORRUPT: 'it is not a devirt store',
  SQLITE_FULL: FULL,
  ENOSPC: FULL,
  SQLITE_READONLY: 'it is read-only',
  SQLITE_CANTOPEN: 'it cannot be opened or created',
  SQLITE_BUSY: `another process has kept it locked for ${BUSY_MILLIS / 1000} s`,
  SQLITE_IOERR: 'the disk could not read or write it, as when a quota is used up',
  EEXIST: 'a part of the path is not a folder',
};

/** SQLite has one word for many causes, which the file system can tell apart. */
const VAGUE = /^(?:SQLITE_(?:CANTOPEN|READONLY|IOERR)|EACCES|EROFS)$/;

/** When a store is opened, these mean that it is in a bad state. Anything else means that the wrong file was named. */
const MISHAPS = /^(?:SQLITE_(?:FULL|IOERR|BUSY|NOMEM)|ENOSPC|ERR_)/;

/** `SQLITE_IOERR` for `SQLITE_IOERR_WRITE`, and the system's codes as they are. */
export function primaryCode(error: unknown): string {
  const code = systemCode(error) ?? '';
  return /^SQLITE_[A-Z]+/.exec(code)?.[0] ?? code;
}

export function storeError(path: string, error: unknown, code: ErrorCode = 'store'): DevirtError {
  if (error instanceof DevirtError) return error;
  const primary = primaryCode(error);
  const cause = (VAGUE.test(primary) ? obstacleAt(path) : undefined) ?? CAUSES[primary] ?? causeOf(error);
  const message = `${path}: cannot use this store: ${cause}. Another can be chosen with --store.`;
  return new DevirtError(cause === FULL ? 'store' : code, message);
}

export function openingError(path: string, error: unknown): DevirtError {
  return storeError(path, error, MISHAPS.test(primaryCode(error)) ? 'store' : 'bad-input');
}

function obstacleAt(path: string): string | undefined {
  let folder = dirname(path);
  while (!existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
  const files = ['', '-wal', '-shm', '-locks'].map((suffix) => path + suffix).filter(existsSync);
  for (const place of [folder, ...files]) {
    try {
      accessSync(place, constants.W_OK);
    } catch (error) {
      const subject = place === path ? 'it' : place === folder ? `the folder ${folder}` : place;
      return `${subject} is read-only (${causeOf(error)})`;
    }
  }
  const { bavail, bsize } = statfsSync(folder);
  return bavail * bsize < LOW_BYTES ? FULL : undefined;
}
