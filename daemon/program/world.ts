import type { Summary } from '../fragment/summary.js';
import { ClassTable } from './class-table.js';
import { type Dependency, dependencyOn, Table } from './dependency.js';
import { Dispatch } from './dispatch.js';
import { ExposureTable } from './exposure-table.js';
import { Graph } from './graph.js';
import { Hierarchy } from './hierarchy.js';
import { KeyIndex } from './key-index.js';
import { Statements } from './statements.js';
import { Symbols, type TypeId } from './symbols.js';
import { type BodySource, Unit } from './unit.js';

/** A step from one revision to the next. */
export interface Change {
  /** Units to load. Each replaces the one in its slot, if there is any. */
  readonly put: readonly { readonly slot: string; readonly summary: Summary; readonly fromJdk: boolean }[];
  readonly remove: readonly string[];
  /** The classes that are now at hand without being loaded, and those that no longer are. */
  readonly available: readonly string[];
  readonly unavailable: readonly string[];
  /** Whether a JVM announces its classes from now on. Absent if that stays as it is. */
  readonly followsJvm?: boolean;
  /** The classes that it has defined from bytes that could not be lowered. */
  readonly unreadable?: readonly string[];
}

/** What a change did. A cause is the label of a unit or a class. */
export interface Effects {
  readonly touched: ReadonlyMap<Dependency, string>;
  readonly added: ReadonlySet<Unit>;
  /** The units that were replaced or removed, by the classes that they defined. */
  readonly removed: ReadonlyMap<TypeId, Unit>;
  /** The graph was emptied, so no search under way can go on. */
  readonly clearedGraph: boolean;
}

/** The graph is emptied once this many of its nodes, and half of them, belong to units that are gone. */
const MAX_DEAD_NODES = 200_000;

/** The loaded classes. Searches read it through `Lookups`, never directly. */
export class World {
  revision = 0;
  readonly symbols = new Symbols();
  readonly classes = new ClassTable(this.symbols.types);
  readonly index = new KeyIndex();
  readonly graph = new Graph();
  readonly hierarchy = new Hierarchy(this.symbols, this.classes);
  readonly dispatch = new Dispatch(this.symbols, this.classes, this.hierarchy, this.index);
  readonly statements = new Statements(this.symbols, this.hierarchy, this.dispatch, this.index, this.graph);
  readonly exposures = new ExposureTable(this.symbols, this.classes, this.hierarchy);
  /** No class has this name. Its row of `Table.Class` says whether any name has several definitions. */
  readonly rivalry = this.symbols.types.intern(';');
  /** Likewise, its row stands for all the classes that have a missing supertype. */
  readonly openClasses = this.symbols.types.intern(';open');
  readonly units = new Map<string, Unit>();
  private deadNodes = 0;

  /** `libraries` match the internal names of classes whose public API is exposed. */
  constructor(
    private readonly source: BodySource,
    readonly libraries: readonly RegExp[] = [],
  ) {}

  apply(change: Change): Effects {
    const { classes, symbols } = this;
    const touched = new Map<Dependency, string>();
    const touch = (dependency: Dependency, cause: string): void => {
      if (this.revision > 0 && !touched.has(dependency)) touched.set(dependency, cause);
    };
    const added = change.put.map(
      ({ slot, summary, fromJdk }) => new Unit(slot, summary, fromJdk, symbols, this.source),
    );
    const removed = [...change.remove, ...added.map(({ slot }) => slot)].flatMap((slot) => this.units.get(slot) ?? []);
    const units = [...added, ...removed];
    const available = change.available.map((name) => symbols.types.intern(name));
    const unavailable = change.unavailable.map((name) => symbols.types.intern(name));
    const unreadable = change.unreadable?.map((name) => symbols.types.intern(name)) ?? [];
    const { followsJvm = classes.followsJvm } = change;
    const reconsidered = [
      ...available,
      ...unavailable,
      ...(followsJvm === classes.followsJvm ? unreadable : this.absentTypes()),
    ];

    const changed = new Map<TypeId, string>();
    for (const unit of this.revision > 0 ? units : []) {
      for (const { type } of unit.definitions) changed.set(type, unit.label);
    }
    for (const type of this.revision > 0 ? reconsidered : []) {
      if (!classes.isLoaded(type) && !changed.has(type)) changed.set(type, symbols.printType(type));
    }
    const wasOpen = classes.open;
    const hadRivals = classes.rivalries > 0;
    const redefined = this.touchRelatives(changed, new Map(), touch);

    for (const unit of removed) {
      this.units.delete(unit.slot);
      this.index.remove(unit);
      this.deadNodes += unit.nodesRead;
    }
    for (const unit of added) this.units.set(unit.slot, unit);
    classes.update(removed, added);
    this.index.add(added);
    for (const type of available) classes.setAvailable(type, true);
    for (const type of unavailable) classes.setAvailable(type, false);
    classes.followsJvm = followsJvm;
    if (!followsJvm) classes.unreadable.clear();
    for (const type of unreadable) classes.unreadable.add(type);
    const presumed = classes.presume(units, reconsidered);
    for (const type of presumed.keys()) {
      const cause = units.find(({ conversions }) => conversions.some(([from]) => from === type));
      if (!changed.has(type)) changed.set(type, cause?.label ?? symbols.printType(type));
    }
    for (const type of this.touchRelatives(changed, presumed, touch)) redefined.add(type);
    const openChange = [...redefined].find((type) => wasOpen.has(type) || classes.open.has(type));
    if (openChange !== undefined) {
      this.hierarchy.forgetCones();
      touch(dependencyOn(Table.Class, this.openClasses), touched.get(dependencyOn(Table.Class, openChange)) ?? '');
    }
    if (hadRivals !== classes.rivalries > 0) touch(dependencyOn(Table.Class, this.rivalry), units[0].label);

    for (const unit of units) this.statements.touch(unit.keys, (dependency) => touch(dependency, unit.label));
    const touchExposure = (row: number, source: Unit): void => touch(dependencyOn(Table.Exposures, row), source.label);
    for (const unit of removed) this.exposures.remove(unit, touchExposure);
    for (const unit of added) this.exposures.add(unit, touchExposure);
    this.exposures.expand(redefined, touchExposure);
    this.revision++;
    const gone = new Map(removed.flatMap((unit) => unit.definitions.map(({ type }) => [type, unit] as const)));
    return { touched, added: new Set(added), removed: gone, clearedGraph: this.collectGarbage() };
  }

  /** The change that undoes `change`, to be taken before that is applied. */
  inverseOf({ put, remove, available, unavailable }: Change): Change {
    const slots = put.map(({ slot }) => slot);
    return {
      put: [...slots, ...remove].flatMap((slot) => this.units.get(slot) ?? []),
      remove: slots.filter((slot) => !this.units.has(slot)),
      available: unavailable,
      unavailable: available,
    };
  }

  /**
   * A change to a class alters what its subtypes inherit, and the subtypes of all their supertypes. Returns the
   * changed classes with their subtypes. `formerParents` are edges of the hierarchy that have just gone.
   */
  private touchRelatives(
    changed: ReadonlyMap<TypeId, string>,
    formerParents: ReadonlyMap<TypeId, readonly TypeId[]>,
    touch: (dependency: Dependency, cause: string) => void,
  ): Set<TypeId> {
    const { classes, hierarchy } = this;
    const below = new Map(changed);
    for (const [type, cause] of below) {
      hierarchy.forgetAncestry(type);
      touch(dependencyOn(Table.Class, type), cause);
      for (const child of classes.childrenOf(type)) if (!below.has(child)) below.set(child, cause);
    }
    if (changed.has(hierarchy.object)) {
      for (const array of hierarchy.arraysSeen()) hierarchy.forgetAncestry(array);
      hierarchy.forgetCones();
    }
    const above = new Map(below);
    for (const [type, cause] of above) {
      hierarchy.forgetCone(type);
      touch(dependencyOn(Table.Subtypes, type), cause);
      for (const parent of [...classes.parentsOf(type), ...(formerParents.get(type) ?? []), hierarchy.object]) {
        if (!above.has(parent)) above.set(parent, cause);
      }
    }
    return new Set(below.keys());
  }

  /** The classes that are missing without a JVM, and not loaded yet with one. */
  private absentTypes(): TypeId[] {
    const { classes, symbols } = this;
    const available = new Set(classes.availableTypes());
    return Array.from({ length: symbols.types.size }, (_, type) => type as TypeId).filter(
      (type) => !classes.isLoaded(type) && (!available.has(type) || classes.unreadable.has(type)),
    );
  }

  private collectGarbage(): boolean {
    if (this.deadNodes < Math.max(MAX_DEAD_NODES, this.graph.size / 2)) return false;
    this.graph.clear();
    this.hierarchy.forgetCones();
    for (const unit of this.units.values()) unit.nodesRead = 0;
    this.deadNodes = 0;
    return true;
  }
}
