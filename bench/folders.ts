import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defaultStore } from '../protocol/places.js';

/** The project's root, seen from `dist/bench`. */
export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** A folder that is kept between runs, beside the user's store. */
export function cacheFolder(...names: string[]): string {
  const folder = join(dirname(defaultStore()), 'bench', ...names);
  mkdirSync(folder, { recursive: true });
  return folder;
}

let scratch: string | undefined;

/** A new folder, which is gone when this process exits. */
export function scratchFolder(): string {
  if (scratch === undefined) {
    const made = (scratch = mkdtempSync(join(tmpdir(), 'devirt-bench-')));
    process.on('exit', () => rmSync(made, { recursive: true, force: true, maxRetries: 3 }));
  }
  return mkdtempSync(join(scratch, 'f'));
}
