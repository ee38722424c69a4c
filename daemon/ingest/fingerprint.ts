import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { hashBytes } from './stamps.js';

// In a bundle, the build puts constants in this file's place. They name the code that runs, whatever is on disk by then.

/** The code that decides what is stored for a given file. A test follows its imports, so that none is left out. */
const FOLDERS = ['../classfile', '../fragment', '../../formats/metadata'];
const FILES = [
  './lowering',
  './archive-source',
  './definitions',
  '../../formats/lists',
  '../../formats/reflection',
  '../../formats/text',
  '../../protocol/exposure',
  '../../protocol/java-types',
  '../../store/seals',
  '../../store/store',
];

export function loweringFiles(): string[] {
  return filesOf(FOLDERS, FILES);
}

/** Names the lowering by its own code, so no change to it can be served old fragments for want of a new number. */
export function loweringFingerprint(): string {
  return fingerprintOf(loweringFiles());
}

/** Likewise for the code that selects the classes of a first revision, and lays them out. */
export function selectionFingerprint(): string {
  return fingerprintOf(filesOf(['.'], ['../program/bundle', '../program/bundler', '../program/unit']));
}

function filesOf(folders: readonly string[], files: readonly string[]): string[] {
  const here = fileURLToPath(import.meta.url);
  const extension = extname(here);
  const inFolders = folders
    .map((folder) => join(here, '..', folder))
    .flatMap((folder) => {
      const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();
      return names.filter((name) => name.endsWith(extension)).map((name) => join(folder, name));
    });
  return [...inFolders, ...files.map((file) => join(here, '..', file + extension))];
}

function fingerprintOf(paths: readonly string[]): string {
  return hashBytes(...paths.map((path) => readFileSync(path))).toString('hex', 0, 8);
}
