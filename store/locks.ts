import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { makeFolder } from '../protocol/folders.js';
import { FileLock } from './file-lock.js';

// The locks that lie in a folder beside a store: a lease for each lowering, and the gate.

/** How long a process waits for another's lock or transaction. Those are short, since indexing writes in batches. */
export const BUSY_MILLIS = 60_000;

/** A store has the same locks by whichever link it is reached. */
const folderOf = (store: string): string => `${existsSync(store) ? realpathSync.native(store) : store}-locks`;
const leaseFile = (store: string, lowering: string): string =>
  join(folderOf(store), `lowering-${encodeURIComponent(lowering)}`);

function waitFor(path: string, mode: 'shared' | 'exclusive'): FileLock {
  const lock = FileLock.take(path, mode, BUSY_MILLIS);
  if (!lock) throw Object.assign(new Error('locked'), { code: 'SQLITE_BUSY' });
  return lock;
}

/** Whether devirt has had a store at this path. */
export function hasLocks(store: string): boolean {
  return existsSync(folderOf(store));
}

/**
 * A store is three files, which cannot be opened or moved as one. Whoever opens them shares the gate, and whoever moves
 * them has it alone, so that nobody pairs one store with another's log.
 */
export function withGate<T>(store: string, mode: 'shared' | 'exclusive', work: () => T): T {
  if (mode === 'shared' && !hasLocks(store)) return work();
  if (mode === 'exclusive') makeFolder(folderOf(store));
  const gate = waitFor(join(folderOf(store), 'gate'), mode);
  try {
    return work();
  } finally {
    gate.release();
  }
}

/** Keeps the rows of a lowering from being pruned. */
export function takeLease(store: string, lowering: string): FileLock {
  makeFolder(folderOf(store));
  return waitFor(leaseFile(store, lowering), 'shared');
}

/** The first release takes none, so nothing tells whether its rows are in use. */
export function takesLeases(store: string, lowering: string): boolean {
  return existsSync(leaseFile(store, lowering));
}

/** Keeps everybody from a lowering's rows. `undefined` if somebody is using them. */
export function seizeLease(store: string, lowering: string): FileLock | undefined {
  makeFolder(folderOf(store));
  return FileLock.take(leaseFile(store, lowering), 'exclusive', 0);
}
