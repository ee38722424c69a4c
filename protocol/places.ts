import { createHash } from 'node:crypto';
import { lstatSync, mkdirSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { badInput, causeOf, DevirtError } from './errors.js';

/** `sun_path` has 104 bytes on macOS and 108 on Linux, and a longer path is cut short without a word. */
const MAX_SOCKET_PATH = process.platform === 'linux' ? 107 : 103;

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

/** Refuses a path that cannot be a socket, and a default folder that another user could have planted. */
export function checkSocketPath(path: string): void {
  if (Buffer.byteLength(path) > MAX_SOCKET_PATH) {
    throw badInput(
      `${path}: a socket's path can have at most ${MAX_SOCKET_PATH} bytes. Choose a shorter one with --socket.`,
    );
  }
  const folder = dirname(path) === socketFolder() ? lstatSync(dirname(path), { throwIfNoEntry: false }) : undefined;
  if (folder && process.getuid && (folder.uid !== process.getuid() || (folder.mode & 0o077) !== 0)) {
    throw new DevirtError(
      'unavailable',
      `${dirname(path)}: other users have access to this folder. Remove it, or use --socket.`,
    );
  }
}

export function makeSocketFolder(path: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  } catch (error) {
    throw badInput(`${dirname(path)}: cannot make the socket's folder: ${causeOf(error)}`);
  }
  checkSocketPath(path);
}
