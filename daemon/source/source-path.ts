import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { badInput, causeOf, DevirtError } from '../../protocol/errors.js';
import { FileSource } from '../classfile/containers/source.js';
import { Zip } from '../classfile/containers/zip.js';
import { packageOf } from '../classfile/descriptors.js';
import { decode, SourceFile } from './source-file.js';

interface Entry {
  readonly root: string;
  readonly isArchive: boolean;
  /** Below the root, with `/` between the parts. */
  readonly path: string;
  read(): Uint8Array;
}

const COMMENTS = /\/\*[^]*?\*\/|\/\/.*/g;
const PACKAGE = /^\s*package\s+([^;]+);/;

/** The source files in some folders and jars, at any depth. It is a view of one moment, and has to be closed. */
export class SourcePath {
  private readonly byFileName = new Map<string, Entry[]>();
  private readonly archives: FileSource[] = [];

  constructor(readonly roots: readonly string[]) {
    try {
      for (const root of roots) this.add(root);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /**
   * The file for the classes that name `com/acme/Cart.java` as their source. One that lies where its package says comes
   * first, and then the order of the path counts. `typed` is how a user wrote its name, perhaps with more folders.
   */
  find(name: string, typed: string = name): SourceFile | undefined {
    const endsWith = ({ root, path }: Entry, end: string): number => Number(`${root}/${path}`.endsWith(join('/', end)));
    const rank = (entry: Entry): number =>
      4 * endsWith(entry, typed.length > name.length ? typed : name) +
      2 * endsWith(entry, name) +
      Number(entry.path === name);
    const entries = (this.byFileName.get(basename(name)) ?? []).toSorted((a, b) => rank(b) - rank(a));
    for (const entry of entries) {
      const { root, path, isArchive } = entry;
      const location = isArchive ? `${root}!/${path}` : join(root, path);
      const bytes = reading(location, entry.read);
      const declared = PACKAGE.exec(decode(bytes).replace(COMMENTS, ' '))?.[1].replace(/\s/g, '');
      if ((declared === undefined ? '' : `${declared.replaceAll('.', '/')}/`) !== packageOf(name)) continue;
      const top = isArchive ? root : endsWith(entry, name) ? location.slice(0, -name.length) : dirname(location);
      return new SourceFile(location, top, name, bytes);
    }
    return undefined;
  }

  close(): void {
    for (const archive of this.archives) archive.close();
  }

  private add(root: string): void {
    if (reading(root, () => statSync(root)).isDirectory()) return this.addFolder(root, '', new Set());
    if (root.endsWith('.java'))
      return this.file({ root: dirname(root), isArchive: false, path: basename(root), read: () => readFileSync(root) });
    const archive = FileSource.open(root);
    this.archives.push(archive);
    const zip = new Zip(archive);
    for (const [path, entry] of zip.entries) this.file({ root, isArchive: true, path, read: () => zip.read(entry) });
  }

  /** A folder below the root that cannot be read has no sources for us, and neither has a hidden one. */
  private addFolder(root: string, prefix: string, seen: Set<string>): void {
    const folder = join(root, prefix);
    try {
      if (seen.size === seen.add(realpathSync(folder)).size) return;
      for (const entry of readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1))) {
        const path = prefix + entry.name;
        const target = entry.isSymbolicLink() ? targetOf(join(root, path)) : entry;
        if (target?.isFile()) this.file({ root, isArchive: false, path, read: () => readFileSync(join(root, path)) });
        else if (target?.isDirectory() && !entry.name.startsWith('.')) this.addFolder(root, `${path}/`, seen);
      }
    } catch (error) {
      if (prefix === '') throw badInput(`${root}: ${causeOf(error)}`);
    }
  }

  private file(entry: Entry): void {
    const name = basename(entry.path);
    if (name.endsWith('.java') && !this.byFileName.get(name)?.push(entry)) this.byFileName.set(name, [entry]);
  }
}

function targetOf(link: string): { isFile(): boolean; isDirectory(): boolean } | undefined {
  try {
    return statSync(link);
  } catch {
    return undefined;
  }
}

function reading<T>(location: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof DevirtError ? error : badInput(`${location}: ${causeOf(error)}`);
  }
}
