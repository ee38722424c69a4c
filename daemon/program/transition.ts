import { ClassFlag } from '../fragment/fragment.js';
import type { Newcomer } from './absences.js';
import { type Dependency, dependencyOn, Table } from './dependency.js';
import type { TypeId } from './symbols.js';
import type { Definition, Unit } from './unit.js';
import type { Change, World } from './world.js';

type Work<T = void> = Generator<void, T>;
/** Types, each with the label of what has changed it. */
type Causes = Map<TypeId, string>;

/** With more changed classes than this, asking each about every absence costs more than it saves. */
const MAX_NEWCOMERS = 256;

/** One change on its way into the world. It drops what was derived from the old classes, and notes the rows. */
export class Transition {
  readonly touched = new Map<Dependency, string>();
  readonly reordered = new Set<Dependency>();
  readonly added = new Set<Unit>();
  readonly removed = new Set<Unit>();
  /** The changed classes with their subtypes, and the supertypes of all those. */
  private readonly below: Causes = new Map();
  private readonly above: Causes = new Map();
  private readonly openTouched = new Set<Definition>();

  constructor(
    private readonly world: World,
    private readonly change: Change,
  ) {}

  *run(): Work {
    const { classes, symbols, rivalry } = this.world;
    const [wasOpen, hadRivals] = [classes.open, classes.rivalries > 0];
    const changed = yield* this.findUnits();
    const reconsidered = yield* this.findReconsidered();
    for (const type of reconsidered) {
      if (!classes.isLoaded(type) && !changed.has(type)) changed.set(type, symbols.printType(type));
      yield;
    }
    yield* this.touchRelatives(changed, undefined);

    this.swapUnits();
    this.setAvailability();
    const presumed = yield* this.reviewGaps(reconsidered, changed);
    for (const type of this.below.keys()) yield this.world.hierarchy.forgetAncestry(type);
    yield* this.touchRelatives(changed, presumed);
    if (wasOpen !== classes.open) {
      // What a class was presumed to inherit, and the classes that have only ceased or begun to be open.
      const [cause] = changed.values();
      for (const parents of presumed.values()) for (const type of parents) yield this.touchOpen(type, wasOpen, cause);
      for (const type of wasOpen) yield void (classes.open.has(type) || this.touchOpen(type, wasOpen, cause));
      for (const type of classes.open) yield void (wasOpen.has(type) || this.touchOpen(type, classes.open, cause));
    }
    if (hadRivals !== classes.rivalries > 0) {
      const [first] = this.added.size > 0 ? this.added : this.removed;
      this.touch(Table.Class, rivalry, first.label);
    }
    yield* this.touchCones();
    yield* this.touchMembers();
  }

  /** Returns the classes that the units define. */
  private *findUnits(): Work<Causes> {
    const { units } = this.world;
    const { put, remove } = this.change;
    const changed: Causes = new Map();
    for (const one of put) yield void this.added.add(units.unitFor(one));
    for (const slot of [...remove, ...put.map((one) => one.slot)]) {
      const unit = units.get(slot);
      yield void (unit && this.removed.add(unit));
    }
    for (const some of [this.added, this.removed]) {
      for (const { definitions, label } of some) {
        for (const { type } of definitions) changed.set(type, label);
        yield;
      }
    }
    return changed;
  }

  /** The classes that may go from missing to not loaded yet, or back. */
  private *findReconsidered(): Work<TypeId[]> {
    const { classes, symbols } = this.world;
    const { available, unavailable, unreadable = [], followsJvm = classes.followsJvm } = this.change;
    const types: TypeId[] = [];
    for (const names of [available, unavailable, unreadable]) {
      for (const name of names) yield void types.push(symbols.types.intern(name));
    }
    if (followsJvm === classes.followsJvm) return types;
    const atHand = new Set(classes.availableTypes());
    for (let type = 0 as TypeId; type < symbols.types.size; type++) {
      const isAbsent = (!atHand.has(type) || classes.unreadable.has(type)) && !classes.isLoaded(type);
      yield void (isAbsent && types.push(type));
    }
    return types;
  }

  /** This has no pause, since names can be resolved in one. */
  private swapUnits(): void {
    const { units, classes, memo } = this.world;
    for (const unit of this.removed) units.remove(unit);
    for (const unit of this.added) units.add(unit);
    for (const some of [this.added, this.removed]) {
      for (const { definitions } of some) for (const { type } of definitions) classes.forget(type);
    }
    memo.clear();
  }

  private setAvailability(): void {
    const { classes } = this.world;
    const { types } = this.world.symbols;
    const { available, unavailable, unreadable = [], followsJvm = classes.followsJvm } = this.change;
    for (const name of available) classes.setAvailable(types.intern(name), true);
    for (const name of unavailable) classes.setAvailable(types.intern(name), false);
    classes.followsJvm = followsJvm;
    if (!followsJvm) classes.unreadable.clear();
    for (const name of unreadable) classes.unreadable.add(types.intern(name));
  }

  /** Returns the types whose presumed supertypes have changed, with what they were, and adds them to `changed`. */
  private *reviewGaps(reconsidered: readonly TypeId[], changed: Causes): Work<Map<TypeId, readonly TypeId[]>> {
    const { classes, symbols } = this.world;
    const toReview = new Map<TypeId, Unit | undefined>();
    for (const some of [this.added, this.removed]) {
      for (const unit of some) {
        for (const { type } of unit.definitions) classes.countRivals(type);
        for (const type of classes.gaps.count(unit, some === this.added ? 1 : -1)) {
          if (!toReview.has(type)) toReview.set(type, unit);
        }
        yield;
      }
    }
    for (const type of reconsidered) yield classes.gaps.review(type);
    for (const type of toReview.keys()) yield classes.gaps.review(type);
    const presumed = yield* classes.gaps.presume();
    for (const type of presumed.keys()) {
      if (!changed.has(type)) changed.set(type, toReview.get(type)?.label ?? symbols.printType(type));
    }
    return presumed;
  }

  /**
   * A change to a class alters what its subtypes inherit, and the subtypes of all their supertypes. This runs on the
   * old world, and then on the new one with `formerParents`, the presumed edges that have just gone.
   */
  private *touchRelatives(changed: Causes, formerParents: ReadonlyMap<TypeId, readonly TypeId[]> | undefined): Work {
    const { classes, hierarchy } = this.world;
    const below: Causes = new Map();
    for (const [type, cause] of changed) yield void below.set(type, cause);
    for (const [type, cause] of below) {
      if (formerParents) hierarchy.forgetAncestry(type);
      if (classes.open.has(type)) this.touchOpen(type, classes.open, cause);
      this.touch(Table.Class, type, cause);
      if (!this.below.has(type)) this.below.set(type, cause);
      for (const child of classes.childrenOf(type)) yield void (below.has(child) || below.set(child, cause));
      yield;
    }
    if (changed.has(hierarchy.object)) {
      for (const array of hierarchy.arraysSeen()) hierarchy.forgetAncestry(array);
      hierarchy.forgetCones();
    }
    const above = below;
    for (const [type, cause] of above) {
      if (!this.above.has(type)) this.above.set(type, cause);
      for (const parent of [...classes.parentsOf(type), ...(formerParents?.get(type) ?? []), hierarchy.object]) {
        if (!above.has(parent)) above.set(parent, cause);
      }
      yield;
    }
  }

  /** A class with a missing supertype may override any method that has the selector of one of its own. */
  private touchOpen(type: TypeId, open: ReadonlySet<TypeId>, cause: string): void {
    const { classes, hierarchy, dispatch, absences, openClasses, openMethods } = this.world;
    dispatch.openVersion++;
    openMethods.list(type);
    for (const ancestor of hierarchy.ancestry(type).types) {
      for (const definition of open.has(ancestor) ? classes.definitionsOf(ancestor) : []) {
        if (this.openTouched.size === this.openTouched.add(definition).size) continue;
        if (definition.flags & ClassFlag.Generated) this.touch(Table.Class, openClasses, cause);
        for (const { selector, isMethod } of definition.unit.declarationsOf(definition)) {
          if (isMethod) this.touch(Table.Absences, absences.openRow(selector), cause);
        }
      }
    }
  }

  private *touchCones(): Work {
    const { hierarchy, absences } = this.world;
    const isFine = this.below.size <= MAX_NEWCOMERS && !this.below.has(hierarchy.object);
    const changed = isFine ? [...this.below.keys()] : [];
    for (const [type, cause] of this.above) {
      hierarchy.forgetCone(type);
      this.touch(Table.Subtypes, type, cause);
      const isSpared = isFine && !this.below.has(type) && !changed.some((other) => absences.isWitness(type, other));
      if (isSpared) this.reordered.add(dependencyOn(Table.Cones, type));
      else {
        this.touch(Table.Cones, type, cause);
        absences.forget(type);
      }
      yield;
    }
    for (const [type, cause] of isFine ? this.below : []) {
      const { isDormant, types } = hierarchy.ancestry(type);
      if (isDormant) continue;
      const newcomer = this.newcomer(type);
      for (const supertype of types)
        yield* absences.admit(supertype, newcomer, (row) => this.touch(Table.Absences, row, cause));
      yield;
    }
  }

  private newcomer(type: TypeId): Newcomer {
    const { hierarchy, dispatch, symbols } = this.world;
    return {
      isSubtypeOf: (other) => hierarchy.isSubtype(type, other),
      select: (member) =>
        hierarchy.isSubtype(type, symbols.ownerOf(member)) ? dispatch.findSelected(type, member) : [],
    };
  }

  private *touchMembers(): Work {
    const { statements, exposures } = this.world;
    const touchExposure = (row: number, source: Unit): void => this.touch(Table.Exposures, row, source.label);
    for (const some of [this.added, this.removed]) {
      for (const unit of some) {
        statements.touch(unit.summary.keys, (row) => void (this.touched.has(row) || this.touched.set(row, unit.label)));
        yield;
      }
    }
    for (const unit of this.removed) yield exposures.remove(unit, touchExposure);
    for (const unit of this.added) yield exposures.add(unit, touchExposure);
    yield* exposures.expand(this.below.keys(), touchExposure);
  }

  private touch(table: Table, row: number, cause: string): void {
    const dependency = dependencyOn(table, row);
    if (!this.touched.has(dependency)) this.touched.set(dependency, cause);
  }
}
