import type { Exposure } from '../../../protocol/exposure.js';
import type { ClassDefinition } from '../../../protocol/live.js';
import { OBJECT } from '../../classfile/descriptors.js';
import { type Outline, outlineOf, type Summary } from '../../fragment/summary.js';
import type { Change, World } from '../../program/world.js';

type Put = Change['put'][number];

/** A definition whose bytes are in the store. */
export interface Stored extends Pick<ClassDefinition, 'loader' | 'jdk' | 'hidden'> {
  readonly summary: Summary;
  /** The store's row for the version that it replaces. */
  readonly replaces: number | undefined;
}

interface Entry {
  readonly put: Put;
  /** The JVMs that have it. */
  readonly users: Set<number>;
}

/**
 * Answers name a class without its loader, so further copies of the same bytes add nothing to them. Without a limit,
 * a server that reloads its plug-ins would make every look-up longer.
 */
const MAX_LOADERS = 4;
const NO_KEYS = new Int32Array(0);

export const NO_CHANGE: Change = { put: [], remove: [], available: [], unavailable: [] };

/**
 * The units that JVMs have put into the world. A class's slot holds its name, its loader and its version, so neither
 * a second loader nor a redefinition takes anything out: old objects and old frames live on in a JVM.
 */
export class Slots {
  private readonly entries = new Map<string, Entry>();
  /** The entries that are not in the world, because the class path has the same bytes there. By class name. */
  private readonly borrowed = new Map<string, Entry>();
  /** For each row of the store, the slots that it has under other loaders than the built-in ones. */
  private readonly copies = new Map<number, Set<string>>();
  /** What `Object` was in a daemon without a JDK. */
  private standIn: Put | undefined;

  constructor(private readonly world: World) {}

  define(jvm: number, classes: readonly Stored[]): Change {
    const put: Put[] = [];
    const remove: string[] = [];
    for (const { summary, loader, jdk = false, hidden, replaces } of classes) {
      const [name] = outlineOf(summary);
      if (name === '') continue;
      const home = `${name};${loader === undefined ? '' : `${jvm}:${loader}`};`;
      if (replaces !== undefined && replaces !== summary.id) this.release(home + replaces, jvm, remove);
      let slot = home + summary.id;
      // Each hidden class is a class of its own, whatever its bytes.
      if (hidden) slot += this.entries.get(`${slot};hidden`)?.users.has(jvm) ? ';another' : ';hidden';
      if (loader !== undefined && !this.admitCopy(summary.id, slot, jvm)) continue;
      const entry = this.use({ slot, summary, fromJdk: jdk }, jvm);
      if (!entry) continue;
      const onPath = this.world.units.get(name);
      if (loader === undefined && !hidden && onPath?.summary.id === summary.id) this.borrowed.set(name, entry);
      else put.push(entry.put);
      if (name === OBJECT && onPath?.version === 0) {
        this.standIn = onPath;
        remove.push(OBJECT);
      }
    }
    return { ...NO_CHANGE, put: put.filter(({ slot }) => this.entries.has(slot)), remove };
  }

  /** Each member is a unit of its own, whose slot is what an invalidation names as its cause. */
  expose(jvm: number, members: readonly Exposure[]): Change {
    const put = members.flatMap((member) => {
      const { kind, owner, name, parameters = '' } = member;
      const outline: Outline = ['', 0, [], [member]];
      const summary = { id: 0, outline: JSON.stringify(outline), conversions: '', keys: NO_KEYS };
      const slot = `reflection on the ${kind} ${owner.replaceAll('/', '.')}.${name}${parameters}`;
      return this.use({ slot, summary, fromJdk: false }, jvm)?.put ?? [];
    });
    return { ...NO_CHANGE, put };
  }

  /** Takes out what only this JVM had. */
  leave(jvm: number): Change {
    const remove: string[] = [];
    for (const slot of this.entries.keys()) this.release(slot, jvm, remove);
    const put = this.entries.size === 0 && this.standIn ? [this.standIn] : [];
    if (put.length > 0) this.standIn = undefined;
    return { ...NO_CHANGE, put, remove };
  }

  /** A JVM keeps the class that it loaded, whatever becomes of the file. */
  amend(change: Change, isDryRun: boolean): Change {
    if (this.borrowed.size === 0) return change;
    const kept = [...change.remove, ...change.put.map(({ slot }) => slot)].flatMap((name) => {
      const entry = this.borrowed.get(name);
      if (!isDryRun) this.borrowed.delete(name);
      return entry?.put ?? [];
    });
    return { ...change, put: [...change.put, ...kept] };
  }

  withoutOwn(units: readonly Put[]): Put[] {
    return [...units.filter(({ slot }) => !this.entries.has(slot)), ...(this.standIn ? [this.standIn] : [])];
  }

  /** Returns the entry if it is new. */
  private use(put: Put, jvm: number): Entry | undefined {
    if (this.entries.get(put.slot)?.users.add(jvm)) return undefined;
    const entry = { put, users: new Set([jvm]) };
    this.entries.set(put.slot, entry);
    return entry;
  }

  private admitCopy(id: number, slot: string, jvm: number): boolean {
    const slots = this.copies.get(id) ?? new Set<string>();
    this.copies.set(id, slots);
    if (slots.size < MAX_LOADERS) slots.add(slot);
    if (slots.has(slot)) return true;
    for (const other of slots) this.entries.get(other)?.users.add(jvm);
    return false;
  }

  private release(slot: string, jvm: number, remove: string[]): void {
    const entry = this.entries.get(slot);
    if (!entry?.users.delete(jvm) || entry.users.size > 0) return;
    this.entries.delete(slot);
    this.copies.get(entry.put.summary.id)?.delete(slot);
    const [name] = slot.split(';');
    if (this.borrowed.get(name) === entry) this.borrowed.delete(name);
    if (this.world.units.has(slot)) remove.push(slot);
  }
}
