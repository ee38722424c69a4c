import { type BigIntStats, lstatSync, rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { badInput, causeOf, DevirtError, systemCode } from '../../protocol/errors.js';
import { dial, listen, type Listener, type OnChannel } from '../../protocol/ipc.js';
import { makeSocketFolder } from '../../protocol/places.js';
import { FileLock } from '../../store/file-lock.js';

/** A socket refuses connections between its making and its listening, so one that is younger than this may be live. */
const YOUNG_MILLIS = 500;
const LOCK_MILLIS = 20_000;
const RETRY_MILLIS = 20;

export interface Claim {
  /** Nobody is connected, and nobody can be again, since the path no longer leads here. */
  readonly isOrphaned: boolean;
  /** Removes the socket, unless the path is another daemon's by now. The connections that are open stay so. */
  release(): void;
}

/** Listens on the socket. One that a dead daemon left is cleared, and a live one is never taken. */
export async function claim(socket: string, onChannel: OnChannel): Promise<Claim> {
  makeSocketFolder(socket);
  const listener = (await tryToListen(socket, onChannel)) ?? (await takeOver(socket, onChannel));
  // No other file can have this inode for as long as the socket is bound.
  const own = statsOf(socket)?.ino;
  const isOwn = (): boolean => own !== undefined && statsOf(socket)?.ino === own;
  return {
    get isOrphaned() {
      return listener.connections === 0 && !isOwn();
    },
    release: () => (isOwn() ? listener.close() : listener.abandon()),
  };
}

async function tryToListen(socket: string, onChannel: OnChannel): Promise<Listener | undefined> {
  try {
    return await listen(socket, onChannel);
  } catch (error) {
    if (systemCode(error) === 'EADDRINUSE') return undefined;
    throw new DevirtError('unavailable', `${socket}: cannot listen here: ${causeOf(error)}`);
  }
}

/** Without the lock, the slower of two daemons that find one stale socket would remove the quicker one's. */
async function takeOver(socket: string, onChannel: OnChannel): Promise<Listener> {
  await assertStale(socket);
  const lock = await takeLock(`${socket}.lock`);
  try {
    for (let isPatient = true; ;) {
      const found = await assertStale(socket);
      if (found && isPatient && Date.now() - Number(found.ctimeMs) < YOUNG_MILLIS) {
        isPatient = false;
        await sleep(YOUNG_MILLIS);
        continue;
      }
      if (found && statsOf(socket)?.ctimeNs === found.ctimeNs) rmSync(socket, { force: true });
      const listener = await tryToListen(socket, onChannel);
      if (listener) return listener;
      isPatient = true;
    }
  } finally {
    lock.release();
  }
}

/** Returns what was at the path, if anything. */
async function assertStale(socket: string): Promise<BigIntStats | undefined> {
  const found = statsOf(socket);
  if (found && !found.isSocket())
    throw badInput(`${socket}: this is a file, not a socket. Choose another path with --socket.`);
  const isStale = await dial(socket).then(
    (channel) => void channel.close(),
    (error: unknown) => systemCode(error) === 'ECONNREFUSED' || systemCode(error) === 'ENOENT',
  );
  if (isStale) return found;
  throw new DevirtError('unavailable', `a daemon is already listening on ${socket}. End it with: devirt stop`);
}

async function takeLock(path: string): Promise<FileLock> {
  try {
    for (const deadline = Date.now() + LOCK_MILLIS; Date.now() < deadline; await sleep(RETRY_MILLIS)) {
      const lock = FileLock.take(path, 'exclusive', 0);
      if (lock) return lock;
    }
    throw new Error('another daemon has it, and does not get on');
  } catch (error) {
    const advice = 'Choose another path with --socket.';
    throw new DevirtError('unavailable', `${path}: cannot lock this to clear the socket: ${causeOf(error)}. ${advice}`);
  }
}

function statsOf(path: string): BigIntStats | undefined {
  try {
    return lstatSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}
