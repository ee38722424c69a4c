import { badInput } from '../../protocol/errors.js';
import type { WorldOptions } from '../../protocol/world-options.js';
import { type ClassPathEntry, jarsIn, parseClassPath } from '../classfile/containers/class-path.js';
import type { Jdk } from '../classfile/containers/jdk.js';
import { ArchiveSource } from './archive-source.js';
import type { Indexer } from './indexer.js';
import { filesIn, LooseFiles } from './loose-files.js';
import { problemWith } from './lowering.js';
import { type Source, withLastGood } from './source.js';
import { realPathOf, remembered, type Stamp, stampOf } from './stamps.js';

/** For each entry that exists, the stamp of each of its files. */
export type Survey = ReadonlyMap<string, ReadonlyMap<string, string>>;

interface Slot {
  /** The last version that could be read. */
  readonly source: Source | undefined;
  readonly stamps: ReadonlyMap<string, string>;
  /** The entries that a jar's manifest adds. */
  readonly further?: readonly string[];
  readonly problem?: string;
}

/** What was on disk at each entry, in a form that can be stored. */
export type Inventory = readonly (readonly [
  path: string,
  stamps: [string, string][],
  further: readonly string[],
  realPath: string,
])[];

export function areEqual(a: Survey, b: Survey): boolean {
  const includes = (whole: Survey, part: Survey): boolean =>
    [...part].every(([root, files]) => [...files].every(([file, stamp]) => whole.get(root)?.get(file) === stamp));
  return includes(a, b) && includes(b, a);
}

/** The version for multi-release jars when there is no JDK to ask. */
const ANY_JAVA_VERSION = 25;

/** The JDK, the class path and the reflection files: which source has the bytes of each class. */
export class ClassPath {
  /** For each class, the first source that has it. */
  providers: ReadonlyMap<string, Source> = new Map();
  /** What `refresh` has found could not be taken into the world, so none of it counts as taken. */
  isBehind = false;
  readonly javaVersion: number;
  private readonly entries: readonly ClassPathEntry[];
  private slots = new Map<string, Slot>();
  private remarks: string[] = [];

  constructor(
    private readonly indexer: Indexer,
    private readonly options: WorldOptions,
    readonly jdk: Jdk | undefined,
  ) {
    this.javaVersion = jdk?.version ?? ANY_JAVA_VERSION;
    this.entries = options.classPath === undefined ? [] : parseClassPath(options.classPath, options.cwd);
  }

  get sources(): Source[] {
    return [...this.slots.values()].flatMap(({ source }) => source ?? []);
  }

  get problems(): string[] {
    const ofSlots = [...this.slots.values()].flatMap(
      ({ source, problem }) => problem ?? [...(source?.failures ?? []), ...(source?.warnings ?? [])],
    );
    return [...ofSlots, ...this.remarks];
  }

  /** The paths at which a change could matter, whether or not they exist. */
  get roots(): ClassPathEntry[] {
    const paths = [...this.locations(this.slots), ...this.options.reflection].filter((path) => !this.isJdk(path));
    return [...this.entries.filter(({ wildcard }) => wildcard), ...paths.map((path) => ({ path, wildcard: false }))];
  }

  /** What was on disk when it was last taken in. */
  get taken(): Survey {
    return new Map(this.isBehind ? [] : [...this.slots].map(([path, { stamps }]) => [path, stamps]));
  }

  /** Absent if something could not be read, which a later start should try again. */
  get inventory(): Inventory | undefined {
    const slots = [...this.slots];
    if (slots.some(([, { source, problem }]) => problem !== undefined || source?.failures.length)) return undefined;
    return slots.map(([path, { stamps, further = [] }]) => [path, [...stamps], further, realPathOf(path)]);
  }

  /** Takes the inventory for what is on disk, if that is so. It reads no file, so there are no sources yet. */
  adopt(inventory: Inventory): boolean {
    // A manifest's entries are relative to where a link leads, and one file can lie in several folders.
    if (inventory.some(([path, , , realPath]) => realPathOf(path) !== realPath)) return false;
    const slots = inventory.map(([path, stamps, further]): [string, Slot] => {
      return [path, { source: undefined, stamps: new Map(stamps), further }];
    });
    this.slots = new Map(slots);
    if (this.isAsTaken) return true;
    this.slots = new Map();
    return false;
  }

  /** Whether the same entries are on disk as were last taken in, with the same files. */
  get isAsTaken(): boolean {
    const survey = this.survey();
    return [...survey.keys()].join('\0') === [...this.slots.keys()].join('\0') && areEqual(survey, this.taken);
  }

  /** Reads the adopted entries that are not the JDK's, so that a version which gets damaged later can stay in use. */
  async readAdopted(): Promise<void> {
    for (const [path, { source, stamps }] of this.slots) {
      const stamp = source || this.isJdk(path) ? undefined : stampOf(path);
      const slot = stamp && (await this.read(path, stamp));
      // Anything else is a change, which the next survey has to find.
      if (slot && areEqual(new Map([[path, slot.stamps]]), new Map([[path, stamps]]))) this.slots.set(path, slot);
    }
  }

  /** Whether a jar has changed since it was last looked at. */
  get hasChangedArchive(): boolean {
    return [...this.slots.values()].some(
      ({ source, problem }) => source instanceof ArchiveSource && problem === undefined && !source.isCurrent(),
    );
  }

  /** Whether a class that no source has may have come since, as a file in a folder or with a new entry. */
  mayHaveGained(name: string): boolean {
    return [...this.locations(this.slots)].some((path) => {
      return stampOf(this.slots.has(path) ? `${path}/${name}.class` : path) !== undefined;
    });
  }

  /** Whether the source is the last good version of a file that cannot be read now. */
  isDamaged(source: Source): boolean {
    return this.slots.get(source.path)?.problem !== undefined;
  }

  isJdk(path: string): boolean {
    return this.jdk?.archives.includes(path) ?? false;
  }

  /** What is on disk now. It reads no file. */
  survey(): Survey {
    const survey = new Map<string, Map<string, string>>();
    for (const path of [...this.locations(this.slots), ...this.options.reflection]) {
      const stamp = stampOf(path);
      if (!stamp) continue;
      const stamps = new Map<string, string>();
      survey.set(path, stamps);
      try {
        for (const file of stamp.isFolder ? filesIn(path) : [{ path }])
          stamps.set(file.path, stampOf(file.path)?.text ?? '');
      } catch {
        // `refresh` reports a folder that cannot be listed, and remembers no stamps for it either.
      }
    }
    return survey;
  }

  /** Takes in what is on disk. */
  async refresh(): Promise<void> {
    const slots = new Map<string, Slot>();
    for (const path of this.locations(slots)) {
      const stamp = stampOf(path);
      if (stamp) slots.set(path, await this.read(path, stamp));
    }
    for (const path of this.options.reflection) {
      const stamp = stampOf(path);
      const before = this.slots.get(path);
      // Losing an exposure could make an answer wrong, so a file that has gone keeps its last version.
      const slot: Slot | undefined = stamp
        ? await this.read(path, stamp)
        : before && { source: before.source, stamps: new Map() };
      if (!slot?.source?.metadata.size)
        throw badInput(slot?.problem ?? slot?.source?.failures[0] ?? `${path}: no such file or folder`);
      slots.set(path, slot);
    }
    for (const [path, { source }] of this.slots) if (slots.get(path)?.source !== source) source?.close();
    this.slots = slots;
    const absent = this.entries.filter(({ path }) => !stampOf(path));
    this.remarks = absent.map(({ path }) => `${path}: no such file or folder on the class path`);
    this.chooseProviders();
  }

  private async read(path: string, stamp: Stamp): Promise<Slot> {
    const before = this.slots.get(path);
    const previous = before?.source;
    const stamps = new Map(stamp.isFolder ? [] : [[path, remembered(stamp)]]);
    const isRead = previous !== undefined || before?.problem !== undefined;
    if (isRead && before?.stamps.get(path) === stamp.text) return before;
    try {
      const isMetadata = this.options.reflection.includes(path);
      if (!stamp.isFolder && !isMetadata) {
        const archive = previous instanceof ArchiveSource ? previous : undefined;
        const source = await ArchiveSource.read(this.indexer, path, stamp, this.javaVersion, archive);
        return { source, stamps, further: source.manifestClassPath };
      }
      const files = isMetadata ? [{ path, kind: 'reflection' as const }] : filesIn(path);
      const source = await LooseFiles.read(
        this.indexer,
        path,
        files,
        previous instanceof LooseFiles ? previous : undefined,
      );
      return { source, stamps: new Map([...source.files].map(([file, { stamp }]) => [file, stamp])) };
    } catch (error) {
      const { problem } = problemWith(path, error);
      return { source: previous, stamps, further: before?.further, problem: withLastGood(problem, previous) };
    }
  }

  /** In the order in which `java` searches. A jar's `Class-Path` is read from `slots` once the jar has been yielded. */
  private *locations(slots: ReadonlyMap<string, Slot>): Generator<string> {
    const expanded = this.entries.flatMap(({ path, wildcard }) => (wildcard ? jarsIn(path) : path));
    const pending = [...(this.jdk?.archives ?? []), ...expanded].reverse();
    const seen = new Set<string>();
    for (let path = pending.pop(); path !== undefined; path = pending.pop()) {
      if (seen.size === seen.add(realPathOf(path)).size) continue;
      yield path;
      pending.push(...(slots.get(path)?.further ?? []).toReversed());
    }
  }

  private chooseProviders(): void {
    const providers = new Map<string, Source>();
    for (const source of this.sources) {
      const hidden = new Map<Source, { example: string; count: number }>();
      for (const name of source.classNames) {
        const first = providers.get(name);
        if (!first) providers.set(name, source);
        else
          hidden.set(first, {
            example: hidden.get(first)?.example ?? name,
            count: (hidden.get(first)?.count ?? 0) + 1,
          });
      }
      for (const [first, { example, count }] of hidden) {
        const name = example.replaceAll('/', '.');
        const subject = count === 1 ? `${name} is` : `${count} classes, such as ${name}, are`;
        this.remarks.push(`${source.path}: ${subject} also in ${first.path}, which comes first and is used`);
      }
    }
    this.providers = providers;
  }
}
