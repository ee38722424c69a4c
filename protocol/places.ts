import { createHash } from 'node:crypto';
import { lstatSync, type Stats, statSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { badInput, causeOf, DevirtError } from './errors.js';
import { makeFolder } from './folders.js';

/** `sun_path` has 104 bytes on macOS and 108 on Linux, and a longer path is cut short without a word. */
const MAX_SOCKET_PATH = process.platform === 'linux' ? 107 : 103;
const ROOT = 0;
const STICKY = 0o1000;

export function defaultStore(): string {
  const usual = process.platform === 'darwin' ? join(homedir(), 'Library/Caches') : join(homedir(), '.cache');
  return join(process.env.XDG_CACHE_HOME || usual, 'devirt', 'store.db');
}

function socketFolder(): string {
  const runtime = process.env.XDG_RUNTIME_DIR;
  return runtime ? join(runtime, 'devirt') : join(tmpdir(), `devirt-${process.getuid?.() ?? 'user'}`);
}

/** One for each user and working folder. */
export function defaultSocket(): string {
  return join(socketFolder(), `${createHash('sha256').update(process.cwd()).digest('hex').slice(0, 16)}.sock`);
}

/** Refuses a path that cannot be a socket, and one where another user could plant a socket or take ours away. */
export function checkSocketPath(path: string): void {
  if (Buffer.byteLength(path) > MAX_SOCKET_PATH) {
    throw badInput(
      `${path}: a socket's path can have at most ${MAX_SOCKET_PATH} bytes. Choose a shorter one with --socket.`,
    );
  }
  const [folder, user] = [dirname(path), process.getuid?.()];
  if (user === undefined) return;
  const isDefault = folder === socketFolder();
  const stats = statsOf(folder, isDefault ? lstatSync : statSync);
  const flaw = stats && (isDefault ? flawOfOwnFolder(stats, user) : flawOfFolder(stats, user));
  const advice = isDefault ? 'Remove it, or use --socket' : 'Choose a folder of your own with --socket';
  if (flaw) throw new DevirtError(isDefault ? 'unavailable' : 'bad-input', `${folder}: ${flaw}. ${advice}.`);
  if ((statsOf(path, lstatSync)?.uid ?? user) !== user)
    throw badInput(`${path}: it belongs to another user. Choose another path with --socket.`);
}

function flawOfOwnFolder({ uid, mode }: Stats, user: number): string | undefined {
  if (uid !== user) return 'this folder belongs to another user';
  return (mode & 0o077) === 0 ? undefined : 'other users have access to this folder';
}

/** In a sticky folder, such as `/tmp`, nobody can remove or rename another's files. */
function flawOfFolder({ uid, gid, mode }: Stats, user: number): string | undefined {
  if (uid !== user && uid !== ROOT) return 'this folder belongs to another user';
  // Many systems give each user a group with the user's own number, and make new folders writable for it.
  const others = gid === user && gid === process.getgid?.() ? 0o002 : 0o022;
  return (mode & others) === 0 || (mode & STICKY) !== 0 ? undefined : 'other users can write to this folder';
}

/** Whatever keeps a path from being looked at is reported when it is used. */
function statsOf(path: string, stat: typeof statSync): Stats | undefined {
  try {
    return stat(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function makeSocketFolder(path: string): void {
  checkSocketPath(path);
  try {
    makeFolder(dirname(path), 0o700);
  } catch (error) {
    throw badInput(`${dirname(path)}: cannot make the socket's folder: ${causeOf(error)}`);
  }
  // Somebody else may have made it in between.
  checkSocketPath(path);
}
