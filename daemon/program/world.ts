import { type BodySource, Shelf } from '../fragment/shelf.js';
import { Absences } from './absences.js';
import type { Bundle, Put } from './bundle.js';
import { ClassTable } from './class-table.js';
import type { Dependency } from './dependency.js';
import { Dispatch } from './dispatch.js';
import { ExposureTable } from './exposure-table.js';
import { Graph } from './graph.js';
import { Hierarchy } from './hierarchy.js';
import { Memo } from './memo.js';
import { OpenMethods } from './open-methods.js';
import { Statements } from './statements.js';
import { Symbols, type TypeId } from './symbols.js';
import { Transition } from './transition.js';
import type { Unit } from './unit.js';
import { Units } from './units.js';

/** A step from one revision to the next. */
export interface Change {
  readonly put: readonly Put[];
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
  /** Rows that still say what a finished search took from them, but whose lists are in another order now. */
  readonly reordered: ReadonlySet<Dependency>;
  readonly added: ReadonlySet<Unit>;
  /** The units that were replaced or removed, by the classes that they defined. */
  readonly removed: ReadonlyMap<TypeId, Unit>;
  /** The graph was emptied, so no search under way can go on. */
  readonly clearedGraph: boolean;
}

/** The graph is emptied once this many of its nodes, and half of them, belong to units that are gone. */
const MAX_DEAD_NODES = 200_000;
/** The graph also keeps the objects of such a unit alive, which take about as much memory as this many nodes. */
const NODES_PER_DEAD_UNIT = 100;
/** Tables are sized for a world of at most this many classes. Searches visit no more of a larger one. */
const MAX_RESERVED_CLASSES = 32_768;
const MIN_CLASSES_FOR_FULL_SHELF = 100;

/** The loaded classes. Searches read it through `Lookups`, never directly. */
export class World {
  revision = 0;
  readonly symbols = new Symbols();
  readonly graph = new Graph();
  readonly memo = new Memo();
  readonly absences = new Absences();
  readonly shelf: Shelf;
  readonly units: Units;
  readonly classes: ClassTable;
  readonly hierarchy: Hierarchy;
  readonly openMethods: OpenMethods;
  readonly dispatch: Dispatch;
  readonly statements: Statements;
  readonly exposures: ExposureTable;
  /** No class has this name. Its row of `Table.Class` says whether any name has several definitions. */
  readonly rivalry = this.symbols.types.intern(';');
  /** Likewise, its row stands for all the generated classes that have a missing supertype. */
  readonly openClasses = this.symbols.types.intern(';open');
  private deadNodes = 0;

  /** `libraries` match the internal names of classes whose public API is exposed. */
  constructor(
    source: BodySource,
    readonly libraries: readonly RegExp[] = [],
  ) {
    const { symbols } = this;
    this.shelf = new Shelf(source);
    this.units = new Units({ symbols, shelf: this.shelf });
    this.classes = new ClassTable(symbols.types, this.units);
    this.hierarchy = new Hierarchy(symbols, this.classes, this.absences);
    this.openMethods = new OpenMethods(symbols, this.classes);
    this.dispatch = new Dispatch(symbols, this.classes, this.hierarchy, this.units, this.openMethods);
    this.statements = new Statements(symbols, this.hierarchy, this.dispatch, this.units, this.graph);
    this.exposures = new ExposureTable(symbols, this.units, this.classes, this.hierarchy);
  }

  /** Makes the first revision. It looks only at the units that the bundle's notes point out. */
  open(bundle: Bundle, available: readonly string[]): void {
    const { classes, exposures } = this;
    const { types } = this.symbols;
    const segment = this.units.open(bundle);
    for (const name of available) classes.setAvailable(types.intern(name), true);
    for (const name of bundle.notes.doubtful) {
      classes.countRivals(types.intern(name));
      classes.gaps.review(types.intern(name));
    }
    finish(classes.gaps.presume());
    for (const type of classes.open) this.openMethods.list(type);
    for (const unit of bundle.notes.withWildcards) exposures.add(segment.unit(unit), () => undefined);
    finish(exposures.expand([], () => undefined));
    this.revision++;
  }

  /** Sizes the tables for this many classes. A table that grows during a search takes the time out of its budget. */
  reserve(classCount: number): void {
    const classes = Math.min(classCount, MAX_RESERVED_CLASSES);
    if (classes >= MIN_CLASSES_FOR_FULL_SHELF) this.shelf.reserve();
    this.symbols.reserve(classes);
    this.graph.reserve(32 * classes);
    this.memo.reserve(classes);
    this.absences.reserve(classes / 2);
    this.statements.probes.reserve(4 * classes);
  }

  /** The units of a bundle, to be put by one change. It yields after each. */
  *stage(bundle: Bundle): Generator<void, Put[]> {
    const segment = this.units.stage(bundle);
    const units: Unit[] = [];
    for (let number = 0; number < bundle.count; number++) {
      units.push(segment.unit(number));
      units[number].isStaged = true;
      yield;
    }
    return units;
  }

  apply(change: Change): Effects {
    return finish(this.applying(change));
  }

  /** `apply`, with a pause after each small piece of work. In a pause, names can be resolved, and nothing else. */
  *applying(change: Change): Generator<void, Effects> {
    const transition = new Transition(this, change);
    yield* transition.run();
    yield* this.units.tidy();
    const { touched, reordered, added, removed } = transition;
    const gone = new Map<TypeId, Unit>();
    for (const unit of removed) {
      if (unit.nodesRead > 0) this.deadNodes += unit.nodesRead + NODES_PER_DEAD_UNIT;
      for (const { type } of unit.definitions) gone.set(type, unit);
      yield unit.leaveBundle();
    }
    const clearedGraph = this.collectGarbage();
    this.memo.clear();
    this.revision++;
    return { touched, reordered, added, removed: gone, clearedGraph };
  }

  /** Runs `look` on the world as the change would leave it, and then takes the change back. */
  suppose<T>(change: Change, look: (effects: Effects) => T, undone: (effects: Effects) => void): T {
    const { revision } = this;
    const undo = this.inverseOf(change);
    this.absences.isFrozen = true;
    try {
      return look(this.apply(change));
    } finally {
      undone(this.apply(undo));
      this.revision = revision;
      this.absences.isFrozen = false;
      // Their absences were not noted.
      this.hierarchy.forgetCones();
    }
  }

  private inverseOf({ put, remove, available, unavailable }: Change): Change {
    const slots = put.map(({ slot }) => slot);
    return {
      put: [...slots, ...remove].flatMap((slot) => this.units.get(slot) ?? []),
      remove: slots.filter((slot) => !this.units.has(slot)),
      available: unavailable,
      unavailable: available,
    };
  }

  private collectGarbage(): boolean {
    if (this.deadNodes < Math.max(MAX_DEAD_NODES, this.graph.size / 2)) return false;
    this.graph.clear();
    this.hierarchy.forgetCones();
    this.deadNodes = 0;
    return true;
  }
}

/** Runs a generator to its end without giving way. */
export function finish<T>(work: Generator<unknown, T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
