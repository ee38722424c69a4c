import { accessSync, constants, readdirSync, realpathSync, statSync, type Dirent } from 'node:fs';
import { delimiter, join, resolve, sep } from 'node:path';
import { badInput, causeOf, systemCode } from '../../../protocol/errors.js';
import { kindOf } from './root.js';

/** `path` is absolute. That of a wildcard is the folder, without the star. */
export type ClassPathEntry = { readonly path: string; readonly wildcard: boolean };

/** Reads a class path as `java` does: an empty entry is `cwd`, and only a whole last part of `*` is a wildcard. */
export function parseClassPath(text: string, cwd: string): ClassPathEntry[] {
  return text.split(delimiter).map((entry) => {
    const wildcard = entry === '*' || entry.endsWith('/*') || entry.endsWith(`${sep}*`);
    return { path: resolve(cwd, wildcard ? entry.slice(0, -1) : entry), wildcard };
  });
}

/** The paths of the jars that a wildcard stands for, sorted. There are none if the folder does not exist. */
export function jarsIn(folder: string): string[] {
  return list(folder)
    .filter(({ name }) => name.endsWith('.jar') || name.endsWith('.JAR'))
    .map(({ name }) => join(folder, name))
    .filter((path) => linkTarget(path)?.isFile());
}

export interface FolderFile {
  /** Relative to the folder, with `/` between the parts. */
  name: string;
  path: string;
  kind: 'class' | 'resource';
}

interface Folder {
  readonly path: string;
  readonly realPath: string;
  /** What the names of its files start with. */
  readonly prefix: string;
  readonly parent?: Folder;
}

/** Every class file and metadata resource below a folder, sorted by name. There are none if it does not exist. */
export function walkFolder(folder: string): FolderFile[] {
  const files: FolderFile[] = [];
  // Each link is followed once, or folders that link to each other would be walked in every possible order. Links
  // wait until the real folders are done, so that a link is followed under the most direct of its names.
  const followedLinks = new Set<string>();
  const pending: Folder[] = [];

  function enqueue(path: string, prefix: string, parent?: Folder): void {
    const realPath = unlessAbsent(path, () => realpathSync.native(path));
    if (realPath !== undefined) pending.push({ path, realPath, prefix, parent });
  }

  function visit(current: Folder): void {
    if (current.parent && (isOwnAncestor(current) || isLocked(current.path))) return;
    for (const entry of list(current.path)) {
      const name = current.prefix + entry.name;
      const path = join(current.path, entry.name);
      const target = entry.isSymbolicLink() ? linkTarget(path) : entry;
      if (target?.isFile()) {
        const kind = kindOf(name);
        if (kind) files.push({ name, path, kind });
      } else if (target?.isDirectory()) {
        const realPath = join(current.realPath, entry.name);
        if (!entry.isSymbolicLink()) visit({ path, realPath, prefix: `${name}/`, parent: current });
        else if (!followedLinks.has(realPath)) {
          followedLinks.add(realPath);
          enqueue(path, `${name}/`, current);
        }
      }
    }
  }

  enqueue(folder, '');
  for (const next of pending) visit(next);
  return files.sort(byName);
}

function isOwnAncestor(folder: Folder): boolean {
  for (let above = folder.parent; above; above = above.parent) if (above.realPath === folder.realPath) return true;
  return false;
}

/** `java` cannot load from a folder that it may not enter, such as `lost+found`, so skipping one loses no class. */
function isLocked(folder: string): boolean {
  try {
    accessSync(folder, constants.X_OK);
    return false;
  } catch (error) {
    return systemCode(error) === 'EACCES';
  }
}

/** Undefined for a link that `java` could not follow either. */
function linkTarget(path: string): Pick<Dirent, 'isFile' | 'isDirectory'> | undefined {
  return unlessAbsent(path, () => statSync(path), [...ABSENT, 'EACCES']);
}

function list(folder: string): Dirent[] {
  return unlessAbsent(folder, () => readdirSync(folder, { withFileTypes: true }))?.sort(byName) ?? [];
}

/** By code unit, so that the order does not depend on the locale. */
function byName(a: { name: string }, b: { name: string }): number {
  return a.name < b.name ? -1 : Number(a.name > b.name);
}

const ABSENT: readonly string[] = ['ENOENT', 'ENOTDIR', 'ELOOP'];

/** A build may delete or replace any file at any moment, so absence is never an error. */
function unlessAbsent<T>(path: string, look: () => T, absent = ABSENT): T | undefined {
  try {
    return look();
  } catch (error) {
    if (absent.includes(systemCode(error) ?? '')) return undefined;
    throw badInput(`${path}: ${causeOf(error)}`);
  }
}
