import { mkdirSync, mkdtempSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { inject } from 'vitest';

/** A new empty folder, which is removed when the test run ends. */
export function scratch() {
  return realpathSync(mkdtempSync(join(inject('scratchRoot'), 't')));
}

/** Writes files by their paths below `folder`, and returns the full paths. */
export function writeFiles(folder: string, files: Record<string, string | Uint8Array>) {
  return Object.entries(files).map(([name, content]) => {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    return path;
  });
}
