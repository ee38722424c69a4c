import { existsSync, mkdirSync, mkdtempSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { causeOf, DevirtError } from './errors.js';

/**
 * `mkdir -p`. Node's own tries for ever where a folder that exists answers "no such file" to a new entry, as those of
 * `/proc` do.
 */
export function makeFolder(path: string, mode?: number): void {
  const parent = dirname(path);
  if (parent !== path && !existsSync(parent)) makeFolder(parent, mode);
  try {
    mkdirSync(path, { mode });
  } catch (error) {
    if (!existsSync(path) || !statSync(path).isDirectory()) throw error;
  }
}

export function makeTemporaryFolder(purpose: string): string {
  try {
    return mkdtempSync(join(tmpdir(), 'devirt-'));
  } catch (error) {
    throw new DevirtError(
      'unavailable',
      `${tmpdir()}: cannot make a folder for ${purpose}: ${causeOf(error)}. Choose another with TMPDIR.`,
    );
  }
}
