import { closest } from 'fastest-levenshtein';
import { badInput, DevirtError } from '../../protocol/errors.js';
import type { LoadParams } from '../../protocol/requests.js';
import { OBJECT } from '../classfile/descriptors.js';
import { ArchiveSource } from './archive-source.js';
import type { ClassPath } from './class-path.js';
import type { Indexer } from './indexer.js';
import { filesIn, LooseFiles } from './loose-files.js';
import { problemWith } from './lowering.js';
import { type Announced, type Plan, type Selection, supertypesIn, type Wishes } from './selection.js';
import type { Source } from './source.js';
import { stampOf } from './stamps.js';

/** Of a name that matches nothing. Each character is compared with each of every class's name. */
const MAX_COMPARED = 200;

/** A plan, and what to remember if it is carried out. */
export interface Proposal {
  readonly plan: Plan;
  /** Returns the slots whose wishes it has changed. */
  accept(): readonly string[] | 'all';
}

/** Turns `load` and `unload` into plans. A request with anything wrong in it changes nothing. */
export class Announcements {
  constructor(
    private readonly indexer: Indexer,
    private readonly classPath: ClassPath,
    private readonly selection: Selection,
  ) {}

  async load({ files = [], classes = [], reflection = [], loader, skipUnknown }: LoadParams): Promise<Proposal> {
    const { selection } = this;
    const units = new Map<string, Announced>();
    for (const path of files) await this.collect(await this.open(path, false), loader, units);
    for (const path of reflection) await this.collect(await this.open(path, true), undefined, units);
    const known = (): Iterable<string> => this.classPath.providers.keys();
    const isKnown = (name: string): boolean => this.classPath.providers.has(name) || selection.current.has(name);
    const names = classes.flatMap((pattern) =>
      matching(pattern, isKnown, known, skipUnknown ? undefined : 'on the class path'),
    );
    // Such a class has run all the same, so if its file turns up it must not pass for one that is not loaded yet.
    const passedOver = classes
      .map((name) => name.replaceAll('.', '/'))
      .filter((name) => !isKnown(name) && !name.endsWith('*'));
    const origins = new Set(files);
    const dropped =
      files.length === 0
        ? []
        : [...selection.wishes.announced].filter(([slot, { origin, name }]) => {
            return origins.has(origin) && !units.has(slot) && slot === slotOf(name, loader, slot);
          });
    const record = (wishes: Wishes = selection.wishes): string[] => {
      for (const [slot] of dropped) wishes.announced.delete(slot);
      for (const [slot, unit] of units) wishes.announced.set(slot, unit);
      for (const name of [...names, ...units.keys()]) wishes.unloaded.delete(name);
      const listed = [...names, ...passedOver, ...units.keys()];
      for (const name of listed) wishes.listed?.add(name);
      return listed;
    };
    if (dropped.length === 0) return { plan: await selection.planLoad(names, units), accept: record };
    // A new version of a jar that was loaded before lacks some classes.
    const wishes = selection.copyOfWishes();
    record(wishes);
    return this.replacing(wishes, await selection.planAll(wishes));
  }

  async unload({ files = [], classes = [], reflection = [], loader }: LoadParams): Promise<Proposal> {
    const { selection } = this;
    const wishes = selection.copyOfWishes();
    const suffix = slotOf('_', loader, '').slice(1);
    const isLoaded = (name: string): boolean => selection.current.has(name + suffix);
    const loaded = (): string[] =>
      [...selection.current.keys()]
        .filter((slot) => !slot.startsWith('/'))
        .map((slot) => slot.split(';')[0])
        .filter(isLoaded);
    const slots = classes
      .flatMap((pattern) => matching(pattern, isLoaded, loaded, 'loaded'))
      .map((name) => name + suffix);
    for (const path of [...files, ...reflection]) {
      const earlier = [...wishes.announced].filter(
        ([slot, { origin, name }]) => origin === path && slot === slotOf(name, loader, slot),
      );
      if (earlier.length > 0) slots.push(...earlier.map(([slot]) => slot));
      else if (reflection.includes(path))
        throw badInput(`${path}: it was not announced with load, so it cannot be unloaded`);
      else {
        const source = await this.open(path, false);
        source.close();
        for (const name of source.classNames) if (isLoaded(name)) slots.push(name + suffix);
      }
    }
    if (slots.includes(OBJECT)) throw badInput('java.lang.Object cannot be unloaded');
    // Supertypes stay when the class that brought them goes, as they do in a JVM.
    for (const slot of selection.current.keys()) wishes.listed?.add(slot);
    for (const slot of slots) {
      wishes.announced.delete(slot);
      wishes.listed?.delete(slot);
      wishes.unloaded.add(slot);
    }
    const plan = await selection.planAll(wishes);
    const removed = new Set(plan.remove);
    const kept = slots.find((slot) => !removed.has(slot));
    if (kept !== undefined) {
      const [subtype] = [...selection.current].find(
        ([slot, unit]) => !removed.has(slot) && supertypesIn([unit]).includes(kept),
      ) ?? [kept];
      throw badInput(`${dotted(kept)} cannot be unloaded while its subtype ${dotted(subtype)} is loaded. Unload both.`);
    }
    return this.replacing(wishes, plan);
  }

  private replacing(wishes: Wishes, plan: Plan): Proposal {
    const accept = (): 'all' => {
      this.selection.wishes = wishes;
      return 'all';
    };
    return { plan, accept };
  }

  private async open(path: string, isMetadata: boolean): Promise<Source> {
    const stamp = stampOf(path);
    if (!stamp) throw badInput(`${path}: no such file or folder`);
    try {
      if (isMetadata) return await LooseFiles.read(this.indexer, path, [{ path, kind: 'reflection' }]);
      if (stamp.isFolder) return await LooseFiles.read(this.indexer, path, filesIn(path));
      if (path.endsWith('.class')) return await LooseFiles.read(this.indexer, path, [{ path, kind: 'class' }]);
      return await ArchiveSource.read(this.indexer, path, stamp, this.classPath.javaVersion);
    } catch (error) {
      throw badInput(problemWith(path, error).problem);
    }
  }

  private async collect(source: Source, loader: string | undefined, units: Map<string, Announced>): Promise<void> {
    const { classNames, path: origin } = source;
    await source.prepare(classNames).finally(() => source.close());
    if (source.failures.length > 0) throw badInput(source.failures[0]);
    if (classNames.length + source.metadata.size === 0)
      throw badInput(`${origin}: it holds no class files. Name a jar, or the folder that javac wrote to.`);
    await this.selection.prepare(classNames);
    for (const [slot, summary] of source.metadata)
      units.set(slot, { summary, fromJdk: false, name: '', origin, hides: undefined });
    for (const name of classNames) {
      const slot = slotOf(name, loader, name);
      const summary = source.summaryOf(name);
      const provider = this.classPath.providers.get(slot);
      // Every class loader asks the JDK's first.
      if (!summary || units.has(slot) || (provider && this.classPath.isJdk(provider.path))) continue;
      units.set(slot, { summary, fromJdk: false, name, origin, hides: provider?.summaryOf(slot)?.id });
    }
  }
}

/** A class under a named loader has a slot of its own, so it is a further definition and replaces nothing. */
function slotOf(name: string, loader: string | undefined, ofMetadata: string): string {
  if (name === '') return ofMetadata;
  return loader === undefined ? name : `${name};${loader}`;
}

function dotted(name: string): string {
  return name.replaceAll('/', '.');
}

/** The classes that `com.acme.Cart` or `com.acme.*` names. If there are none, `where` says where they were sought. */
function matching(
  pattern: string,
  has: (name: string) => boolean,
  all: () => Iterable<string>,
  where: string | undefined,
): string[] {
  const name = pattern.replaceAll('.', '/');
  if (has(name)) return [name];
  const names = name.endsWith('*') ? [...all()].filter((other) => other.startsWith(name.slice(0, -1))) : [];
  if (names.length > 0 || where === undefined) return names;
  const candidates = [...all()];
  const nearest =
    candidates.find((other) => other.endsWith(`/${name}`)) ??
    (candidates.length > 0 && closest(name.slice(-MAX_COMPARED), candidates));
  throw new DevirtError('no-match', `no class ${pattern} is ${where}.${nearest ? ` Nearest: ${dotted(nearest)}` : ''}`);
}
