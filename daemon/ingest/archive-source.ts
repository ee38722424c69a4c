import { dirname, resolve } from 'node:path';
import { badInput } from '../../protocol/errors.js';
import { type Archive, openArchive } from '../classfile/containers/archive.js';
import { decodePack, encodePack } from '../fragment/pack.js';
import { outlineOf, type Summary } from '../fragment/summary.js';
import type { Indexer, Job } from './indexer.js';
import { kindOfEntry } from './lowering.js';
import { type Source, withLastGood } from './source.js';
import { hashFile, realPathOf, type Stamp, stampOf } from './stamps.js';

/** What the store keeps of an archive, besides its packs. Locations and messages lack the archive's own path. */
interface Listing {
  readonly classNames: readonly string[];
  readonly manifestClassPath: readonly string[];
  readonly problems: readonly string[];
}

/** In a pack, a name that begins like this is a resource's location. No class's name can. */
const RESOURCE = '/';
/** Marks an entry that `java` could not load, because it declares another name than the one that it is filed under. */
const MISFILED: Summary = { id: 0, outline: '', conversions: '', keys: new Int32Array(0) };

/** A jar or a JDK image. Its classes are lowered when they are first wanted, and it is opened only for that. */
export class ArchiveSource implements Source {
  readonly metadata = new Map<string, Summary>();
  readonly failures: string[] = [];
  readonly warnings: string[];
  private readonly summaries = new Map<string, Summary>();

  private constructor(
    private readonly indexer: Indexer,
    readonly path: string,
    private readonly stamp: Stamp,
    private readonly javaVersion: number,
    private readonly id: number,
    private readonly listing: Listing,
    private archive: Archive | undefined,
    /** Supplies the last good version of a class that is damaged in this one. */
    private readonly previous: ReadonlyMap<string, Summary> | undefined,
  ) {
    this.warnings = listing.problems.map((problem) => path + problem);
    for (const pack of indexer.store.packs(id)) {
      for (const [name, summary] of decodePack(pack)) {
        if (name.startsWith(RESOURCE)) this.metadata.set(path + name.slice(RESOURCE.length), summary);
        else this.summaries.set(name, summary);
      }
    }
  }

  /** Throws `bad-input` if the archive is damaged or is still being written. */
  static async read(
    indexer: Indexer,
    path: string,
    stamp: Stamp,
    javaVersion: number,
    previous?: ArchiveSource,
  ): Promise<ArchiveSource> {
    const { store } = indexer;
    const stamped = store.hashOf(path, stamp.text);
    const hash = stamped ?? hashFile(path);
    let row = store.archive(hash, javaVersion);
    let archive: Archive | undefined;
    try {
      if (!row) {
        archive = openArchive(path, javaVersion);
        const { listing, resources } = await list(indexer, path, archive);
        assertUnchanged(path, stamp);
        row = store.addArchive(hash, javaVersion, JSON.stringify(listing), encodePack(resources));
      }
      assertUnchanged(path, stamp);
      if (!stamped && !stamp.isRacy) store.addFiles([{ path, stamp: stamp.text, hash }]);
      return new ArchiveSource(
        indexer,
        path,
        stamp,
        javaVersion,
        row.id,
        JSON.parse(row.listing) as Listing,
        archive,
        previous?.summaries,
      );
    } catch (error) {
      archive?.close();
      throw error;
    }
  }

  get classNames(): readonly string[] {
    return this.listing.classNames;
  }

  get manifestClassPath(): string[] {
    return this.listing.manifestClassPath.map((entry) => resolve(dirname(realPathOf(this.path)), entry));
  }

  async prepare(names: readonly string[]): Promise<void> {
    const wanted = names.filter((name) => !this.summaries.has(name));
    if (wanted.length === 0) return;
    assertUnchanged(this.path, this.stamp);
    const archive = (this.archive ??= openArchive(this.path, this.javaVersion));
    const jobs = wanted.map((name): Job => ({
      kind: 'class',
      location: archive.locationOf(name),
      read: () => archive.readClass(name),
    }));
    const results = await this.indexer.index(this.path, jobs);
    assertUnchanged(this.path, this.stamp);
    const pack: [string, Summary][] = [];
    const misfiled: string[] = [];
    wanted.forEach((name, at) => {
      const result = results[at];
      if ('problem' in result) {
        const before = this.previous?.get(name);
        const lastGood = before?.id === MISFILED.id ? undefined : before;
        this.failures.push(withLastGood(result.problem, lastGood));
        this.summaries.set(name, lastGood ?? MISFILED);
        return;
      }
      const [declared] = outlineOf(result.summary);
      if (declared !== name) misfiled.push(`${jobs[at].location}: declares the class ${declared.replaceAll('/', '.')}`);
      pack.push([name, declared === name ? result.summary : MISFILED]);
    });
    if (misfiled.length > 0) {
      const others = misfiled.length > 1 ? `, like ${misfiled.length - 1} more entries,` : '';
      this.warnings.push(`${misfiled[0]}, so java could not load it from there. It${others} is left out.`);
    }
    for (const [name, summary] of pack) this.summaries.set(name, summary);
    if (pack.length > 0) this.indexer.store.addPack(this.id, encodePack(pack));
  }

  summaryOf(name: string): Summary | undefined {
    const summary = this.summaries.get(name);
    return summary?.id === MISFILED.id ? undefined : summary;
  }

  isCurrent(): boolean {
    return stampOf(this.path)?.text === this.stamp.text;
  }

  close(): void {
    this.archive?.close();
    this.archive = undefined;
  }
}

function assertUnchanged(path: string, stamp: Stamp): void {
  if (stampOf(path)?.text !== stamp.text) throw badInput(`${path}: it changed while it was being read`);
}

async function list(
  indexer: Indexer,
  path: string,
  archive: Archive,
): Promise<{ listing: Listing; resources: [string, Summary][] }> {
  const jobs = archive.resources().flatMap(({ name, location, bytes }): Job[] => {
    const kind = kindOfEntry(name);
    return kind ? [{ kind, location, read: () => bytes }] : [];
  });
  const relative = (text: string): string => (text.startsWith(path) ? text.slice(path.length) : `: ${text}`);
  const problems = archive.warnings.map(relative);
  const resources: [string, Summary][] = [];
  (await indexer.index(path, jobs)).forEach((result, at) => {
    if ('problem' in result) problems.push(relative(result.problem));
    else resources.push([RESOURCE + relative(jobs[at].location), result.summary]);
  });
  return {
    listing: { classNames: archive.classNames, manifestClassPath: archive.manifestClassPath, problems },
    resources,
  };
}
