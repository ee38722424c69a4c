import { OBJECT } from '../classfile/descriptors.js';
import { outlineOf, type Summary } from '../fragment/summary.js';
import type { ClassPath } from './class-path.js';
import type { Source } from './source.js';

export interface Loaded {
  readonly summary: Summary;
  readonly fromJdk: boolean;
}

/** A unit that was handed over with `load`, and not found on the class path. */
export interface Announced extends Loaded {
  /** The class that it defines, or empty for metadata. */
  readonly name: string;
  /** The file that it came from. */
  readonly origin: string;
  /** The class path's version, which it stands in for until that changes. */
  readonly hides: number | undefined;
}

/** What the clients have asked for, over and above the class path. */
export interface Wishes {
  /** The classes that count as loaded. Absent if all do. */
  readonly listed: Set<string> | undefined;
  readonly unloaded: Set<string>;
  readonly announced: Map<string, Announced>;
}

/** The difference between two revisions. */
export interface Plan {
  readonly put: Map<string, Loaded>;
  readonly remove: string[];
  readonly available: string[];
  readonly unavailable: string[];
}

/** Decides which units are loaded. As in a JVM, a class brings its supertypes with it. */
export class Selection {
  readonly current = new Map<string, Loaded>();
  wishes: Wishes;
  /** The classes that are on the class path and not loaded. */
  private readonly waiting = new Set<string>();

  /** `standIn` is what `Object` is without a JDK. */
  constructor(
    private readonly classPath: ClassPath,
    listed: readonly string[] | undefined,
    private readonly standIn: Summary | undefined,
  ) {
    this.wishes = { listed: listed && new Set([OBJECT, ...listed]), unloaded: new Set(), announced: new Map() };
  }

  copyOfWishes(): Wishes {
    const { listed, unloaded, announced } = this.wishes;
    return { listed: listed && new Set(listed), unloaded: new Set(unloaded), announced: new Map(announced) };
  }

  /** Works out the whole world anew, and drops the wishes that the class path has overtaken. */
  async planAll(wishes: Wishes): Promise<Plan> {
    const { providers, sources } = this.classPath;
    const wanted = new Map<string, Loaded>();
    for (const source of sources) {
      for (const [slot, summary] of source.metadata)
        wanted.set(slot, { summary, fromJdk: this.classPath.isJdk(source.path) });
    }
    await this.prepare([...wishes.announced.keys()]);
    for (const [slot, unit] of wishes.announced) {
      const onPath = providers.get(slot)?.summaryOf(slot)?.id;
      if (onPath !== undefined && onPath !== unit.hides) wishes.announced.delete(slot);
      else wanted.set(slot, unit);
    }
    for (const name of wishes.unloaded) if (!providers.has(name)) wishes.unloaded.delete(name);
    const names = [...(wishes.listed ?? providers.keys())].filter((name) => !wishes.unloaded.has(name));
    const isEverything = !wishes.listed && wishes.unloaded.size === 0;
    const unreadable = await this.gather(
      isEverything ? names : [...names, ...supertypesIn(wanted.values())],
      wanted,
      !isEverything,
    );
    if (this.standIn && !wanted.has(OBJECT)) wanted.set(OBJECT, { summary: this.standIn, fromJdk: false });

    // A class that should be loaded and cannot be read is missing. It must not pass for one that has run no code.
    const isWaiting = (name: string): boolean => !wanted.has(name) && providers.has(name) && !unreadable.has(name);
    return {
      put: this.changedIn(wanted),
      remove: [...this.current.keys()].filter((slot) => !wanted.has(slot)),
      available: isEverything ? [] : [...providers.keys()].filter((name) => !this.waiting.has(name) && isWaiting(name)),
      unavailable: [...this.waiting].filter((name) => !isWaiting(name)),
    };
  }

  /** Plans a load in time that does not depend on the size of the world. */
  async planLoad(names: readonly string[], units: ReadonlyMap<string, Loaded>): Promise<Plan> {
    const wanted = new Map(units);
    const unreadable = await this.gather([...names, ...supertypesIn(units.values())], wanted, true, this.current);
    const put = this.changedIn(wanted);
    return {
      put,
      remove: [],
      available: [],
      unavailable: [...put.keys(), ...unreadable].filter((name) => this.waiting.has(name)),
    };
  }

  commit({ put, remove, available, unavailable }: Plan): void {
    for (const slot of remove) this.current.delete(slot);
    for (const [slot, unit] of put) this.current.set(slot, unit);
    for (const name of available) this.waiting.add(name);
    for (const name of unavailable) this.waiting.delete(name);
  }

  async prepare(names: readonly string[]): Promise<void> {
    const bySource = new Map<Source, string[]>();
    for (const name of names) {
      const source = this.classPath.providers.get(name);
      if (source && !bySource.get(source)?.push(name)) bySource.set(source, [name]);
    }
    // What was not lowered before its jar was damaged is missing until the jar is whole again.
    for (const [source, batch] of bySource) if (!this.classPath.isDamaged(source)) await source.prepare(batch);
  }

  /** Returns the classes that are on the class path and cannot be read. */
  private async gather(
    names: string[],
    into: Map<string, Loaded>,
    withSupertypes: boolean,
    skip?: ReadonlyMap<string, Loaded>,
  ): Promise<Set<string>> {
    const unreadable = new Set<string>();
    while (names.length > 0) {
      const fresh = names.filter((name) => !into.has(name) && !skip?.has(name));
      await this.prepare(fresh);
      const found = fresh.flatMap((name) => {
        const source = this.classPath.providers.get(name);
        const summary = source?.summaryOf(name);
        if (source && !summary) unreadable.add(name);
        if (!source || !summary || into.has(name)) return [];
        const unit = { summary, fromJdk: this.classPath.isJdk(source.path) };
        into.set(name, unit);
        return unit;
      });
      names = withSupertypes ? supertypesIn(found) : [];
    }
    return unreadable;
  }

  private changedIn(wanted: ReadonlyMap<string, Loaded>): Map<string, Loaded> {
    const changed = new Map<string, Loaded>();
    for (const [slot, unit] of wanted) {
      const before = this.current.get(slot);
      if (before?.summary.id !== unit.summary.id) changed.set(slot, unit);
      // The old summary would keep the pack of a jar's earlier version in memory.
      else if (before.summary !== unit.summary) this.current.set(slot, { ...before, summary: unit.summary });
    }
    return changed;
  }
}

export function supertypesIn(units: Iterable<Loaded>): string[] {
  return [...units].flatMap(({ summary }) => {
    const [name, , classes] = outlineOf(summary);
    if (name === '') return [];
    const [, , superName, ...interfaces] = classes[0];
    return superName === null ? interfaces : [superName, ...interfaces];
  });
}
