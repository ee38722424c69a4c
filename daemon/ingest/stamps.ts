import { createHash } from 'node:crypto';
import { closeSync, constants, fstatSync, openSync, readSync, realpathSync, statSync } from 'node:fs';

export interface Stamp {
  /** Differs whenever the content may. The change time and inode catch a file whose size and date were kept. */
  readonly text: string;
  /** Differs for a folder that was deleted and made again. */
  readonly identity: string;
  readonly isFolder: boolean;
  /** The file was written so lately that another write could leave the same stamp. */
  readonly isRacy: boolean;
}

const SECOND = 1_000_000_000n;

/** `undefined` if there is no such file. */
export function stampOf(path: string): Stamp | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    const tickMillis = stats.ctimeNs % SECOND === 0n ? 2000 : 20;
    return {
      text: `${stats.size}:${stats.mtimeNs}:${stats.ctimeNs}:${stats.ino}`,
      identity: `${stats.ino}:${stats.birthtimeNs}`,
      isFolder: stats.isDirectory(),
      isRacy: Math.abs(Date.now() - Number(stats.ctimeMs)) < tickMillis,
    };
  } catch {
    return undefined;
  }
}

/** What to remember of a stamp. A racy one equals no other, so the file is looked at again. */
export function remembered(stamp: Stamp): string {
  return stamp.isRacy ? `${stamp.text}?` : stamp.text;
}

export function hashBytes(...parts: (Uint8Array | string)[]): Buffer {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part);
  return hash.digest();
}

export function hashFile(path: string): Buffer {
  const hash = createHash('sha256');
  const chunk = Buffer.allocUnsafe(1 << 20);
  const file = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    // A named pipe or a device might never end.
    if (!fstatSync(file).isFile()) throw new Error('is not a regular file');
    for (let length; (length = readSync(file, chunk)) > 0;) hash.update(chunk.subarray(0, length));
  } finally {
    closeSync(file);
  }
  return hash.digest();
}

export function realPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}
