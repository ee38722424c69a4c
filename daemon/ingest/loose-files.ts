import { readFileSync } from 'node:fs';
import { walkFolder } from '../classfile/containers/class-path.js';
import { readClassFile } from '../classfile/containers/source.js';
import { outlineOf, type Summary } from '../fragment/summary.js';
import type { Indexer } from './indexer.js';
import { type InputKind, kindOfEntry } from './lowering.js';
import { type Source, withLastGood } from './source.js';
import { remembered, type Stamp, stampOf } from './stamps.js';

export interface LooseFile {
  readonly path: string;
  readonly kind: InputKind;
}

interface Taken {
  readonly stamp: string;
  /** The last version that could be read, and the class that it defines. */
  readonly good: { readonly summary: Summary; readonly name: string } | undefined;
  readonly problem?: string;
}

export function filesIn(folder: string): LooseFile[] {
  return walkFolder(folder).flatMap(({ name, path }) => {
    const kind = kindOfEntry(name);
    return kind ? { path, kind } : [];
  });
}

/** Class files and metadata that lie on disk by themselves. A class goes by the name that its file declares. */
export class LooseFiles implements Source {
  readonly metadata = new Map<string, Summary>();
  readonly failures: string[] = [];
  readonly warnings: readonly string[] = [];
  /** The file of each class. */
  private readonly classes = new Map<string, string>();

  private constructor(
    readonly path: string,
    readonly files: ReadonlyMap<string, Taken>,
  ) {
    for (const [file, { good, problem }] of files) {
      if (problem !== undefined) this.failures.push(withLastGood(problem, good));
      if (good?.name === '') this.metadata.set(file, good.summary);
      // Of two files for one class, `java` would find the one that lies where the name says.
      else if (good && (!this.classes.has(good.name) || file === `${path}/${good.name}.class`)) {
        this.classes.set(good.name, file);
      }
    }
  }

  /** Reads only the files whose stamps differ from those in `previous` and in the store. */
  static async read(
    indexer: Indexer,
    path: string,
    files: readonly LooseFile[],
    previous?: LooseFiles,
  ): Promise<LooseFiles> {
    const { store } = indexer;
    const taken = new Map<string, Taken>();
    const unread: (LooseFile & { stamp: Stamp })[] = [];
    const named = (summary: Summary): Taken['good'] => ({ summary, name: outlineOf(summary)[0] });
    for (const file of files) {
      const stamp = stampOf(file.path);
      if (!stamp) continue;
      const before = previous?.files.get(file.path);
      const hash = before?.stamp === stamp.text ? undefined : store.hashOf(file.path, stamp.text);
      const summary = hash && store.unit(hash);
      taken.set(
        file.path,
        summary ? { stamp: stamp.text, good: named(summary) } : (before ?? { stamp: '', good: undefined }),
      );
      if (!summary && before?.stamp !== stamp.text) unread.push({ ...file, stamp });
    }
    const jobs = unread.map(({ path, kind }) => ({
      kind,
      location: path,
      read: () => (kind === 'class' ? readClassFile(path) : readFileSync(path)),
    }));
    const results = await indexer.index(path, jobs);
    const rows = unread.flatMap((file, at) => {
      const result = results[at];
      const now = stampOf(file.path);
      const isSteady = now?.text === file.stamp.text;
      const stamp = isSteady ? remembered(file.stamp) : '';
      if (!now) taken.delete(file.path);
      else if ('problem' in result) taken.set(file.path, { stamp, good: taken.get(file.path)?.good, ...result });
      else taken.set(file.path, { stamp, good: named(result.summary) });
      return 'hash' in result && isSteady && !file.stamp.isRacy ? { path: file.path, stamp, hash: result.hash } : [];
    });
    store.addFiles(rows);
    return new LooseFiles(path, taken);
  }

  get classNames(): string[] {
    return [...this.classes.keys()];
  }

  prepare(): Promise<void> {
    return Promise.resolve();
  }

  summaryOf(name: string): Summary | undefined {
    return this.files.get(this.classes.get(name) ?? '')?.good?.summary;
  }

  isCurrent(name: string): boolean {
    const file = this.classes.get(name) ?? '';
    return stampOf(file)?.text === this.files.get(file)?.stamp;
  }

  close(): void {}
}
