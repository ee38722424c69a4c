import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { hashBytes } from './stamps.js';

/** The folders whose code decides what is stored for a given file. */
const FOLDERS = ['../classfile', '../fragment', '../../formats/metadata'];
const FILES = ['./lowering', './archive-source', '../../formats/reflection'];

/** Names the lowering by its own code, so no change to it can be served old fragments for want of a new number. */
export function loweringFingerprint(): string {
  const here = fileURLToPath(import.meta.url);
  const extension = extname(here);
  const inFolders = FOLDERS.map((folder) => join(here, '..', folder)).flatMap((folder) => {
    const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();
    return names.filter((name) => name.endsWith(extension)).map((name) => join(folder, name));
  });
  const files = [...inFolders, ...FILES.map((file) => join(here, '..', file + extension))];
  return hashBytes(...files.map((file) => readFileSync(file))).toString('hex', 0, 8);
}
