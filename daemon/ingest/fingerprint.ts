import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { hashBytes } from './stamps.js';

/** The code that decides what is stored for a given file. */
const FOLDERS = ['../classfile', '../fragment', '../../formats/metadata'];
const FILES = ['./lowering', './archive-source', '../../formats/reflection'];

/** Names the lowering by its own code, so no change to it can be served old fragments for want of a new number. */
export function loweringFingerprint(): string {
  return fingerprintOf(FOLDERS, FILES);
}

/** Likewise for the code that selects the classes of a first revision, and lays them out. */
export function selectionFingerprint(): string {
  return fingerprintOf(['.'], ['../program/bundle', '../program/bundler', '../program/unit']);
}

function fingerprintOf(folders: readonly string[], files: readonly string[]): string {
  const here = fileURLToPath(import.meta.url);
  const extension = extname(here);
  const inFolders = folders
    .map((folder) => join(here, '..', folder))
    .flatMap((folder) => {
      const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();
      return names.filter((name) => name.endsWith(extension)).map((name) => join(folder, name));
    });
  const paths = [...inFolders, ...files.map((file) => join(here, '..', file + extension))];
  return hashBytes(...paths.map((path) => readFileSync(path))).toString('hex', 0, 8);
}
