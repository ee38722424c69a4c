import { ClassFlag } from '../fragment/fragment.js';
import type { Interner, TypeId } from './symbols.js';
import { compareDefinitions, type Definition, type Unit } from './unit.js';

const NO_DEFINITIONS: readonly Definition[] = [];
const NO_TYPES: readonly TypeId[] = [];
/** With more new units than this, sorting the lists of subtypes once is quicker than inserting into them. */
const MAX_INSERTIONS = 100;

function placeFor(definition: Definition, sorted: readonly Definition[]): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (compareDefinitions(sorted[middle], definition) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The facts from which the hierarchy is derived: what is defined, what could be loaded, and who extends whom. */
export class ClassTable {
  private readonly definitions = new Map<TypeId, readonly Definition[]>();
  private readonly children = new Map<TypeId, Definition[]>();
  /** The classes whose bytes are at hand, but which are not loaded yet. */
  private readonly available = new Set<TypeId>();
  /** For a type, how many units use its values as each other type. */
  private readonly conversions = new Map<TypeId, Map<TypeId, number>>();
  /** Missing classes that have subtypes or whose values are used as another type. */
  private readonly gaps = new Set<TypeId>();
  /** Supertypes that a missing class hides and that the uses of its values reveal. */
  private presumed = new Map<TypeId, readonly TypeId[]>();
  private presumedChildren = new Map<TypeId, TypeId[]>();
  /** The gaps and their subtypes, by name. */
  open: ReadonlySet<TypeId> = new Set();
  /** How many types have more than one definition. */
  rivalries = 0;
  /** A JVM announces every class before it can run, so whatever it has not announced is not loaded yet. */
  followsJvm = false;
  /** The classes that a JVM has defined from bytes that could not be lowered. */
  readonly unreadable = new Set<TypeId>();

  constructor(private readonly names: Interner<TypeId>) {}

  definitionsOf(type: TypeId): readonly Definition[] {
    return this.definitions.get(type) ?? NO_DEFINITIONS;
  }

  definedTypes(): Iterable<TypeId> {
    return this.definitions.keys();
  }

  availableTypes(): Iterable<TypeId> {
    return this.available;
  }

  isLoaded(type: TypeId): boolean {
    return this.definitions.has(type);
  }

  isMissing(type: TypeId): boolean {
    if (this.definitions.has(type)) return false;
    return this.followsJvm ? this.unreadable.has(type) : !this.available.has(type);
  }

  /** The missing classes that make the hierarchy uncertain. */
  missingSupertypes(): Iterable<TypeId> {
    return this.gaps;
  }

  presumedSupertypes(type: TypeId): readonly TypeId[] {
    return this.presumed.get(type) ?? NO_TYPES;
  }

  *parentsOf(type: TypeId): Generator<TypeId> {
    for (const { supertypes } of this.definitionsOf(type)) yield* supertypes;
    yield* this.presumedSupertypes(type);
  }

  *childrenOf(type: TypeId): Generator<TypeId> {
    for (const child of this.children.get(type) ?? []) yield child.type;
    yield* this.presumedChildren.get(type) ?? NO_TYPES;
  }

  update(removed: readonly Unit[], added: readonly Unit[]): void {
    const gone = new Set(removed);
    const shrunk = new Set<TypeId>();
    const grown = new Set<Definition[]>();
    for (const { type, supertypes } of removed.flatMap(({ definitions }) => definitions)) {
      this.define(
        type,
        this.definitionsOf(type).filter(({ unit }) => !gone.has(unit)),
      );
      for (const parent of supertypes) shrunk.add(parent);
    }
    for (const parent of shrunk)
      this.children.set(parent, this.children.get(parent)?.filter(({ unit }) => !gone.has(unit)) ?? []);
    const isBulk = added.length > MAX_INSERTIONS;
    for (const definition of added.flatMap(({ definitions }) => definitions)) {
      this.define(definition.type, [...this.definitionsOf(definition.type), definition].sort(compareDefinitions));
      for (const parent of definition.supertypes) {
        const children = this.children.get(parent) ?? [];
        this.children.set(parent, children);
        if (isBulk) grown.add(children);
        children.splice(isBulk ? children.length : placeFor(definition, children), 0, definition);
      }
    }
    for (const children of grown) children.sort(compareDefinitions);
    for (const unit of removed) this.countConversions(unit, -1);
    for (const unit of added) this.countConversions(unit, 1);
  }

  setAvailable(type: TypeId, available: boolean): void {
    if (available) this.available.add(type);
    else this.available.delete(type);
  }

  /**
   * Works out the presumed supertypes anew, after `units` came or went and the availability of `types` changed.
   * Returns each type for which they differ, with what they were.
   */
  presume(units: readonly Unit[], types: readonly TypeId[]): Map<TypeId, readonly TypeId[]> {
    for (const type of types) this.reviewGap(type);
    for (const unit of units) {
      for (const { type, supertypes } of unit.definitions) {
        this.reviewGap(type);
        for (const parent of supertypes) this.reviewGap(parent);
      }
      for (const [from] of unit.conversions) this.reviewGap(from);
    }
    const before = this.presumed;
    this.presumed = new Map();
    this.presumedChildren = new Map();
    const byName = (a: TypeId, b: TypeId): number => (this.names.text(a) < this.names.text(b) ? -1 : 1);
    const open = new Set(this.gaps);
    for (const type of open) {
      for (const child of this.children.get(type) ?? []) open.add(child.type);
      const parents = [...(this.conversions.get(type)?.keys() ?? [])].sort(byName);
      if (parents.length > 0) this.presumed.set(type, parents);
      for (const parent of parents) {
        const children = this.presumedChildren.get(parent) ?? [];
        this.presumedChildren.set(parent, children);
        children.push(type);
      }
    }
    this.open = new Set([...open].sort(byName));
    for (const children of this.presumedChildren.values()) children.sort(byName);
    const changed = new Map<TypeId, readonly TypeId[]>();
    for (const type of [...before.keys(), ...this.presumed.keys()]) {
      const [old, now] = [before.get(type) ?? NO_TYPES, this.presumedSupertypes(type)];
      if (old.length !== now.length || old.some((parent, at) => parent !== now[at])) changed.set(type, old);
    }
    return changed;
  }

  private reviewGap(type: TypeId): void {
    if (this.isMissing(type) && (this.conversions.has(type) || this.hasRealChild(type))) this.gaps.add(type);
    else this.gaps.delete(type);
  }

  private hasRealChild(type: TypeId): boolean {
    return (this.children.get(type) ?? []).some(({ flags }) => !(flags & ClassFlag.Generated));
  }

  private define(type: TypeId, definitions: readonly Definition[]): void {
    this.rivalries += Number(definitions.length > 1) - Number(this.definitionsOf(type).length > 1);
    if (definitions.length > 0) this.definitions.set(type, definitions);
    else this.definitions.delete(type);
  }

  private countConversions(unit: Unit, change: number): void {
    for (const [from, ...targets] of unit.conversions) {
      const counts = this.conversions.get(from) ?? new Map<TypeId, number>();
      for (const to of targets) {
        counts.set(to, (counts.get(to) ?? 0) + change);
        if (counts.get(to) === 0) counts.delete(to);
      }
      if (counts.size > 0) this.conversions.set(from, counts);
      else this.conversions.delete(from);
    }
  }
}
