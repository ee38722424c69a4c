import type { NodeId } from '../program/graph.js';
import type { Listing } from '../program/listing.js';
import { type MemberId, NO_TYPE, type TypeId } from '../program/symbols.js';
import type { Declaration } from '../program/unit.js';
import { type AbstractObject, type Interest, isOpenEnded, mayBeSame, type Solver } from './objects.js';
import { NO_STATE, type Search, type StateId } from './search.js';

/** A question, as the predicate that a search consults. It ends the search as soon as no proof is possible. */
export interface Client {
  /** Whether what it has been given so far allows a positive answer. */
  readonly isPositive: boolean;
  /** The states in which it found the objects that stand in the way of a positive answer. */
  readonly obstacles: readonly StateId[];
  /** Takes in what the declared types alone allow. It is repeated if it stalls. */
  consultHierarchy(): void;
  /** Starts a goal for each variable that it asks about. */
  start(solver: Solver): void;
  /** Takes these objects in if the answer stays positive with all of them, and returns whether it did. */
  tolerates?(objects: readonly AbstractObject[]): boolean;
}

/** A variable, and the type that its use demands. */
export interface Operand {
  readonly node: NodeId;
  readonly filter: TypeId;
}

/** The paper's `virtcall`. A site is one call in each definition of its class. */
export class CallClient implements Client {
  /** For each target, the receiver that first selected it. The hierarchy names none. */
  readonly targets = new Map<Declaration, AbstractObject | undefined>();
  /** The receiver whose dispatch depends on a missing class, if there is one. */
  missing: { readonly receiver: AbstractObject | undefined } | undefined;
  isPolymorphic = false;

  constructor(
    private readonly search: Search,
    private readonly calls: readonly NodeId[],
    private readonly maxTargets: number,
  ) {}

  get isPositive(): boolean {
    return !this.isPolymorphic && !this.missing;
  }

  get obstacles(): StateId[] {
    return [...this.targets.values(), this.missing?.receiver].flatMap((receiver) => receiver?.state ?? []);
  }

  /** The call cannot even be resolved, so no search could help. */
  get isUnresolved(): boolean {
    const { lookups } = this.search;
    let isUnresolved = false;
    for (const call of this.calls) {
      for (const { isMissing, owner } of lookups.resolve(lookups.graph.member(call)).items) {
        if (isMissing) this.search.missing.add(owner);
        isUnresolved ||= isMissing;
      }
    }
    return isUnresolved;
  }

  consultHierarchy(): void {
    const { lookups } = this.search;
    for (const call of this.calls) this.admit(lookups.targets(lookups.graph.member(call), NO_TYPE), undefined);
  }

  start(solver: Solver): void {
    const { lookups } = this.search;
    for (const call of this.calls) {
      const member = lookups.graph.member(call);
      const owner = lookups.symbols.ownerOf(member);
      const interest: Interest = {
        admit: (object) => this.admit(this.targetsOn(object, member), object),
        ignores: (bound) => bound !== owner && this.targets.size > 0 && this.hasAll(lookups.targets(member, bound)),
      };
      solver.ask(lookups.graph.base(call), owner, interest);
    }
  }

  tolerates(objects: readonly AbstractObject[]): boolean {
    const trial = new CallClient(this.search, this.calls, this.maxTargets);
    for (const [target, receiver] of this.targets) trial.targets.set(target, receiver);
    for (const call of this.calls) {
      const member = this.search.lookups.graph.member(call);
      for (const object of objects) trial.admit(this.targetsOn(object, member), object);
    }
    this.search.satisfied = false;
    if (!trial.isPositive || this.search.clock.stalled) return false;
    for (const [target, receiver] of trial.targets) this.targets.set(target, receiver);
    return true;
  }

  private targetsOn(object: AbstractObject, member: MemberId): Listing<Declaration> {
    const { lookups } = this.search;
    return isOpenEnded(object) ? lookups.targets(member, object.type) : lookups.select(object.type, member);
  }

  private hasAll(targets: Listing<Declaration>): boolean {
    for (let index = 0, target; (target = targets.at(index, this.search.clock)); index++) {
      if (!this.targets.has(target)) return false;
    }
    return true;
  }

  private admit(targets: Listing<Declaration>, receiver: AbstractObject | undefined): void {
    const { search } = this;
    for (let index = 0, target; !this.isPolymorphic && (target = targets.at(index, search.clock)); index++) {
      // Only an instance of its class can select a method.
      if (receiver?.isNot?.some((type) => search.lookups.isSurelySubtype(target.owner, type))) continue;
      if (target.isMissing) {
        search.missing.add(target.owner);
        this.missing ??= { receiver };
      } else if (!this.targets.has(target)) {
        this.targets.set(target, receiver);
        // A generated class stands for any number of classes, and its method has no name to give.
        if (this.targets.size > this.maxTargets || target.isGenerated) search.satisfied = this.isPolymorphic = true;
      }
    }
  }
}

/** The paper's `localalias`. */
export class AliasClient implements Client {
  /** The two objects that may be one, if a search found them. */
  shared: readonly AbstractObject[] = [];
  obstacles: readonly StateId[] = [];
  isPositive = true;
  private readonly sides = [new ObjectSet(), new ObjectSet()];
  /** The allocations that are shared if they escape. */
  private readonly suspects = new Set<NodeId>();

  constructor(
    private readonly search: Search,
    readonly operands: readonly [a: readonly Operand[], b: readonly Operand[]],
  ) {}

  /** Both are one and the same variable, so no search could tell them apart unless it is never reached. */
  get isTrivial(): boolean {
    const { graph } = this.search.lookups;
    const [a, b] = this.operands;
    return a.some(({ node }) => graph.type(node) !== NO_TYPE && b.some((other) => other.node === node));
  }

  objectsOf(side: number): AbstractObject[] {
    return [...this.sides[side].allocations.values(), ...this.sides[side].unknowns];
  }

  /** The shared objects are an allocation and an unknown object, which are one only if the allocation escapes. */
  get restsOnEscape(): boolean {
    return this.shared.filter(({ unknown }) => unknown).length === 1;
  }

  consultHierarchy(): void {
    const { lookups } = this.search;
    const [a, b] = this.operands.map((side) => side.map(({ node }) => lookups.graph.type(node)));
    const overlap = a.some((x) => x !== NO_TYPE && b.some((y) => y !== NO_TYPE && lookups.compatible(x, y)));
    this.isPositive = !overlap;
  }

  start(solver: Solver): void {
    this.operands.forEach((operands, side) => {
      const interest = { admit: (object: AbstractObject) => this.admit(solver, object, side) };
      for (const { node, filter } of operands) solver.ask(node, filter, interest);
    });
  }

  private admit(solver: Solver, object: AbstractObject, side: number): void {
    const { lookups, clock } = this.search;
    const others = this.sides[1 - side];
    const isSame = (other: AbstractObject): boolean => mayBeSame(lookups, object, other);
    const twin = object.unknown ? undefined : others.allocations.get(object.node);
    const unknown = others.unknowns.find(isSame);
    const allocations = object.unknown ? [...others.allocations.values()].filter(isSame) : [];
    if (clock.stalled) return;
    this.sides[side].add(object);
    if (twin) return this.share([object, twin]);
    if (unknown && object.unknown) return this.share([object, unknown]);
    const pairs = unknown ? [[object, unknown]] : allocations.map((allocation) => [allocation, object]);
    for (const pair of pairs) {
      if (!solver.whenEscaped) return this.share(pair);
      const isNew = this.suspects.size < this.suspects.add(pair[0].node).size;
      if (isNew) solver.whenEscaped(pair[0], (escape) => this.share(pair, escape));
    }
  }

  private share(pair: readonly AbstractObject[], ...premises: StateId[]): void {
    if (!this.isPositive) return;
    this.shared = pair;
    this.obstacles = [...pair.map(({ state }) => state), ...premises];
    this.isPositive = false;
    this.search.satisfied = true;
  }
}

/** Past this many steps, allocations are no longer sought where an unknown object has every class that they could. */
const MAX_STEPS_FOR_DETAIL = 2000;

/** Wants a variable's whole points-to set. */
export class SetClient implements Client {
  readonly isPositive = true;
  readonly obstacles = [];
  private readonly set = new ObjectSet();

  constructor(
    private readonly search: Search,
    private readonly operands: readonly Operand[],
  ) {}

  /** The allocations, and the unknown objects that no other one includes. */
  get objects(): AbstractObject[] {
    const { lookups } = this.search;
    const { allocations, unknowns } = this.set;
    const includes = (wide: AbstractObject, narrow: AbstractObject): boolean =>
      isOpenEnded(wide) &&
      lookups.isSubtype(narrow.type, wide.type) &&
      (!isOpenEnded(narrow) || !lookups.isSubtype(wide.type, narrow.type));
    return [
      ...allocations.values(),
      ...unknowns.filter((object) => !unknowns.some((other) => includes(other, object))),
    ];
  }

  consultHierarchy(): void {
    for (const { node, filter } of this.operands) {
      if (this.search.lookups.graph.type(node) !== NO_TYPE) {
        this.set.add({ node, type: filter, unknown: 'declared-type', state: NO_STATE });
      }
    }
  }

  start(solver: Solver): void {
    const { lookups, clock } = this.search;
    const isCovered = (bound: TypeId): boolean =>
      this.set.unknowns.some((wide) => isOpenEnded(wide) && lookups.isSubtype(bound, wide.type));
    const ignores = (bound: TypeId): boolean => clock.steps > MAX_STEPS_FOR_DETAIL && isCovered(bound);
    for (const { node, filter } of this.operands) {
      // An answer gives one type, and it must not be wider than the variable's own.
      const isWider = ({ type }: AbstractObject): boolean => !lookups.mayBeInstance(type, filter);
      const admit = (object: AbstractObject): void =>
        this.set.add(isWider(object) ? { ...object, type: filter } : object);
      solver.ask(node, filter, { admit, ignores });
    }
  }
}

class ObjectSet {
  readonly allocations = new Map<NodeId, AbstractObject>();
  readonly unknowns: AbstractObject[] = [];
  private readonly types = new Set<number>();

  add(object: AbstractObject): void {
    if (!object.unknown) this.allocations.set(object.node, object);
    else if (this.types.size < this.types.add(object.isExact ? ~object.type : object.type).size)
      this.unknowns.push(object);
  }
}
