import { Access } from '../classfile/access.js';
import { NodeKind } from '../fragment/fragment.js';
import { type Dependency, dependencyOn, Table } from './dependency.js';
import type { ExposureEntry } from './exposure-table.js';
import { type Graph, NO_NODE, type NodeId } from './graph.js';
import type { Ancestry } from './hierarchy.js';
import { IntVector, PairMap } from './ints.js';
import { Listing, type Pacer } from './listing.js';
import { Fact, type Memo } from './memo.js';
import type { StatementTable } from './statements.js';
import { type MemberId, NO_TYPE, type Symbols, type TypeId } from './symbols.js';
import type { Declaration } from './unit.js';
import type { World } from './world.js';

const NOTHING = Listing.of<never>([]);

/**
 * The one way in which a search reads the world. Every look-up in a table that can change is recorded, also when it
 * finds nothing, and that record is the answer's guard. `graph` and `symbols` need no record: a fragment never
 * changes, and the look-up that led to it is touched when it goes.
 *
 * A look-up that stalls returns "no" or "nothing" and sets `pacer.stalled`.
 */
export class Lookups {
  readonly graph: Graph;
  readonly symbols: Symbols;
  readonly object: TypeId;
  private readonly recorded = new PairMap();
  /** The record, in the order of first look-up. */
  readonly dependencies = new IntVector<Dependency>();
  private readonly memo: Memo;
  /** The rows that the look-ups under way for `remembered` have read, with repeats. */
  private readonly trail = new IntVector<Dependency>();
  private depth = 0;

  constructor(
    private readonly world: World,
    readonly pacer: Pacer,
  ) {
    this.graph = world.graph;
    this.symbols = world.symbols;
    this.object = world.hierarchy.object;
    this.memo = world.memo;
  }

  reset(): void {
    this.recorded.clear();
    this.dependencies.length = this.trail.length = this.depth = 0;
  }

  /** All that was looked up since the last reset. */
  record(): Dependency[] {
    return this.dependencies.toArray();
  }

  /**
   * What `derive` gives for the subject that the two numbers stand for. It may only read through these look-ups. A
   * result from the memo is recorded as if it had been derived again.
   */
  remembered<Subject, T>(
    fact: Fact,
    first: number,
    second: number,
    subject: Subject,
    derive: (lookups: Lookups, subject: Subject, second: number) => T,
  ): T {
    const { memo, trail } = this;
    const slot = memo.slotOf(fact, first, second);
    if (memo.has(slot, fact, first, second)) {
      for (let at = 0, count = memo.dependencyCount(slot); at < count; at++) this.depend(memo.dependency(slot, at));
      return memo.value(slot) as T;
    }
    const start = trail.length;
    this.depth++;
    const value = derive(this, subject, second);
    if (!this.pacer.stalled) memo.keep(fact, first, second, value, trail, start);
    if (--this.depth === 0) trail.length = 0;
    return value;
  }

  ancestry(type: TypeId): Readonly<Ancestry> {
    this.note(Table.Class, type);
    return this.world.hierarchy.ancestry(type);
  }

  isLoaded(type: TypeId): boolean {
    this.note(Table.Class, type);
    return this.world.classes.isLoaded(type);
  }

  isMissing(type: TypeId): boolean {
    return !this.ancestry(type).isArray && this.world.classes.isMissing(type);
  }

  /** Notes that the search has gone into this method. */
  enter(method: Declaration): void {
    this.note(Table.Class, method.owner);
  }

  /** Reads a callee's fragment, and stalls if that takes long. The graph would otherwise read all of it at once. */
  read(method: Declaration): void {
    while (!method.isMissing && !this.pacer.stalled && !this.graph.hasRead(method))
      this.pacer.stalled = this.pacer.isDue();
  }

  /** Whether `type` is known to be a subtype of `supertype`. */
  isSubtype(type: TypeId, supertype: TypeId): boolean {
    return this.fits(type, supertype, false);
  }

  /** As `isSubtype`, but whichever definitions the names have, and with nothing presumed of a missing class. */
  isSurelySubtype(type: TypeId, supertype: TypeId): boolean {
    this.note(Table.Class, this.world.rivalry);
    const isKnown = ({ missing, element }: Readonly<Ancestry>): boolean =>
      missing.length === 0 && (element === NO_TYPE || isKnown(this.ancestry(element)));
    return this.world.classes.rivalries === 0 && isKnown(this.ancestry(type)) && this.isSubtype(type, supertype);
  }

  /** Whether an object of exactly `type` can be held in a variable of type `supertype`. */
  mayBeInstance(type: TypeId, supertype: TypeId): boolean {
    return this.fits(type, supertype, true);
  }

  /** Whether one object can have both types: the paper's §3.3 with its footnote on interfaces. */
  compatible(a: TypeId, b: TypeId): boolean {
    return this.remembered(Fact.Compatible, a, b, a, Lookups.derivations.compatible);
  }

  private findCompatible(a: TypeId, b: TypeId): boolean {
    const first = this.ancestry(a);
    const second = this.ancestry(b);
    if (first.isDormant || second.isDormant) return false;
    if (this.mayBeInstance(a, b) || this.mayBeInstance(b, a)) return true;
    if (first.isArray || second.isArray) {
      return first.element !== NO_TYPE && second.element !== NO_TYPE && this.compatible(first.element, second.element);
    }
    if (first.isFinal || second.isFinal) return false;
    // Two classes have a common subclass only if a name has several definitions.
    if (!first.isInterface && !second.isInterface) {
      this.note(Table.Class, this.world.rivalry);
      if (this.world.classes.rivalries === 0) return false;
    }
    const walked = first.isInterface && !second.isInterface ? b : a;
    const other = walked === a ? b : a;
    this.note(Table.Cones, walked);
    if (this.world.hierarchy.overlap(walked, other).at(0, this.pacer) !== undefined) return true;
    this.note(Table.Absences, this.world.absences.overlapRow(walked, other));
    return false;
  }

  /** The type itself and its loaded subtypes. */
  subtypes(type: TypeId): Listing<TypeId> {
    this.note(Table.Subtypes, type);
    return this.world.hierarchy.cone(type).types;
  }

  /** The types that have an instance in common with this one: all the supertypes of its subtypes. */
  relatives(type: TypeId): ReadonlySet<TypeId> {
    return this.remembered(Fact.Relatives, type, 0, type, Lookups.derivations.relatives);
  }

  /** Whether the type or one of its subtypes has a missing supertype. */
  hasOpenSubtype(type: TypeId): boolean {
    const { open } = this.world.classes;
    this.note(Table.Subtypes, type);
    if (open.size > 0)
      for (const relative of this.relatives(type)) if (this.world.classes.gaps.has(relative)) return true;
    return false;
  }

  declared(member: MemberId): readonly Declaration[] {
    return this.remembered(Fact.Declared, member, 0, member, Lookups.derivations.declared);
  }

  resolve(member: MemberId): Listing<Declaration> {
    return this.remembered(Fact.Resolved, member, 0, member, Lookups.derivations.resolve);
  }

  /** What a virtual call runs on an instance of exactly `receiver`. */
  select(receiver: TypeId, member: MemberId): Listing<Declaration> {
    return this.remembered(Fact.Selected, member, receiver, member, Lookups.derivations.select);
  }

  /** What a virtual call runs on any loaded subtype of `within`. */
  targets(member: MemberId, within: TypeId): Listing<Declaration> {
    return this.remembered(Fact.Targets, member, within, member, Lookups.derivations.targets);
  }

  private findTargets(member: MemberId, within: TypeId): Listing<Declaration> {
    const resolved = this.resolve(member);
    if (resolved.items.every(isSealed)) return resolved.items.every(isStatic) ? NOTHING : resolved;
    const owner = this.symbols.ownerOf(member);
    if (within === NO_TYPE || this.isSubtype(owner, within)) within = owner;
    const ancestry = this.ancestry(within);
    if (ancestry.isArray || ancestry.isFinal) {
      return this.mayBeInstance(within, owner) ? this.select(within, member) : NOTHING;
    }
    // Nothing says which of its subtypes a missing class makes subtypes of the owner.
    if (!this.isSubtype(within, owner) && this.world.hierarchy.mayHide(within, owner)) {
      if (this.isMissing(within)) return this.select(within, member);
      within = owner;
    }
    this.note(Table.Cones, within);
    this.note(Table.Absences, this.world.absences.targetRow(within, member));
    this.note(Table.Class, this.world.openClasses);
    this.note(Table.Absences, this.world.absences.openRow(this.symbols.selectorOf(member)));
    return this.world.dispatch.targets(member, within);
  }

  /** The call graph: the hierarchy's, narrowed by what the calling method alone shows of the receiver. */
  callees(call: NodeId): Listing<Declaration> {
    const { graph } = this;
    const member = graph.member(call);
    const caller = graph.method(call).definition;
    if (graph.kind(call) === NodeKind.CallStatic || !caller) return this.resolve(member);
    if (graph.kind(call) === NodeKind.CallSpecial) {
      this.noteClass(this.symbols.ownerOf(member));
      this.note(Table.Class, caller.type);
      return this.world.dispatch.special(caller, member);
    }
    const receiver = graph.base(call);
    if (graph.type(receiver) === NO_TYPE) return NOTHING;
    if (graph.kind(receiver) === NodeKind.Allocation) return this.select(graph.type(receiver), member);
    return this.targets(member, graph.type(receiver));
  }

  /** What a virtual call runs on an object of exactly `type`, or else on the unknown object of that type. */
  selectedBy(call: NodeId, type: TypeId, isExact: boolean): Listing<Declaration> {
    const { graph } = this;
    if (isExact) return this.select(type, graph.member(call));
    const isNarrower = this.isSubtype(type, graph.type(graph.base(call)));
    return isNarrower ? this.targets(graph.member(call), type) : this.callees(call);
  }

  /** Whether a call among a method's `Table.Callers` can reach it with the receiver that it has. */
  mayCall(call: NodeId, method: Declaration): boolean {
    const { graph } = this;
    if (graph.kind(call) !== NodeKind.CallVirtual)
      return (graph.kind(call) === NodeKind.CallStatic) === isStatic(method);
    const receiver = graph.base(call);
    if (receiver === NO_NODE || graph.type(receiver) === NO_TYPE) return false;
    if (graph.kind(receiver) !== NodeKind.Allocation) return this.compatible(graph.type(receiver), method.owner);
    return this.select(graph.type(receiver), graph.member(call)).items.includes(method);
  }

  /** Whether the callee has no fragment that fits the call: it is missing, generated or signature polymorphic. */
  isOpaque(call: NodeId, callee: Declaration): boolean {
    return callee.selector !== this.symbols.selectorOf(this.graph.member(call));
  }

  /** The second filter of §3.3: a store can feed a load only if one object can be the base of both. */
  mayMatch(load: NodeId, store: NodeId): boolean {
    const { graph } = this;
    if (graph.kind(load) === NodeKind.GetStatic) return graph.kind(store) === NodeKind.PutStatic;
    if (graph.kind(store) === NodeKind.PutStatic) return false;
    const loaded = this.baseType(load);
    const stored = this.baseType(store);
    return loaded !== NO_TYPE && stored !== NO_TYPE && this.compatible(loaded, stored);
  }

  /** A method's callers, or a field's stores or loads. */
  statements(table: StatementTable, target: Declaration): Listing<NodeId> {
    return this.remembered(Fact.Statements, target.serial, table, target, Lookups.derivations.statements);
  }

  /** The exposures of members with this one's name. */
  exposures(member: Declaration): Listing<ExposureEntry> {
    const row = this.world.exposures.rowOf(member);
    this.note(Table.Exposures, row);
    return this.world.exposures.entriesIn(row);
  }

  /** The patterns of `--library` never change. */
  get hasLibrary(): boolean {
    return this.world.libraries.length > 0;
  }

  /** Whether `--library` covers the class. */
  isLibrary(type: TypeId): boolean {
    return this.world.libraries.some((pattern) => pattern.test(this.symbols.types.text(type)));
  }

  /** The lower of the base's own type and the class that the access names. */
  baseType(access: NodeId): TypeId {
    const type = this.graph.type(this.graph.base(access));
    const named = this.symbols.ownerOf(this.graph.member(access));
    return type === NO_TYPE || this.isSubtype(type, named) ? type : named;
  }

  private fits(type: TypeId, supertype: TypeId, hidden: boolean): boolean {
    if (type === supertype || supertype === this.object) return true;
    const ancestry = this.ancestry(type);
    if (ancestry.types.includes(supertype)) return true;
    if (ancestry.element === NO_TYPE && ancestry.missing.length === 0) return false;
    const { element } = this.ancestry(supertype);
    if (ancestry.isArray) return element !== NO_TYPE && this.fits(ancestry.element, element, hidden);
    return hidden && this.world.hierarchy.mayHide(type, supertype);
  }

  /** For a list of statements. Next to no search reads one to its end for a method that every class has. */
  private noteHeirs(owner: TypeId): void {
    if (owner !== this.object) return this.note(Table.Subtypes, owner);
    this.note(Table.Cones, owner);
    this.note(Table.Absences, this.world.absences.statementRow(owner));
  }

  /** For a look-up of methods, which an array has from `Object`. */
  private noteClass(type: TypeId): void {
    if (this.ancestry(type).isArray) this.note(Table.Class, this.object);
  }

  private note(table: Table, row: number): void {
    this.depend(dependencyOn(table, row));
  }

  private depend(dependency: Dependency): void {
    if (this.depth > 0) this.trail.push(dependency);
    if (this.recorded.set(dependency, 0, 0)) this.dependencies.push(dependency);
  }

  private static readonly derivations = {
    compatible: (lookups: Lookups, a: TypeId, b: number): boolean => lookups.findCompatible(a, b as TypeId),
    targets: (lookups: Lookups, member: MemberId, within: number): Listing<Declaration> =>
      lookups.findTargets(member, within as TypeId),
    relatives(lookups: Lookups, type: TypeId): ReadonlySet<TypeId> {
      const [subtypes, relatives] = [lookups.subtypes(type), new Set<TypeId>()];
      // A change to a subtype's ancestors touches the row of `subtypes` too.
      for (let index = 0, subtype; (subtype = subtypes.at(index, lookups.pacer)) !== undefined; index++) {
        for (const ancestor of lookups.world.hierarchy.ancestry(subtype).types) relatives.add(ancestor);
      }
      return relatives;
    },
    declared(lookups: Lookups, member: MemberId): readonly Declaration[] {
      const owner = lookups.symbols.ownerOf(member);
      lookups.note(Table.Class, owner);
      return lookups.world.dispatch.declared(owner, lookups.symbols.selectorOf(member));
    },
    resolve(lookups: Lookups, member: MemberId): Listing<Declaration> {
      const owner = lookups.symbols.ownerOf(member);
      lookups.noteClass(owner);
      return lookups.world.dispatch.resolve(owner, lookups.symbols.selectorOf(member));
    },
    select(lookups: Lookups, member: MemberId, receiver: number): Listing<Declaration> {
      lookups.noteClass(receiver as TypeId);
      lookups.noteClass(lookups.symbols.ownerOf(member));
      return lookups.world.dispatch.select(receiver as TypeId, member);
    },
    statements(lookups: Lookups, target: Declaration, table: StatementTable): Listing<NodeId> {
      lookups.note(table, target.member);
      if (!lookups.symbols.isConstructor(target.selector)) lookups.noteHeirs(target.owner);
      return lookups.world.statements.of(table, target);
    },
  };
}

function isStatic(method: Declaration): boolean {
  return method.is(Access.Static);
}

function isSealed(method: Declaration): boolean {
  return method.isSealed;
}
