import { AfterParameters, NodeKind } from '../fragment/fragment.js';
import { getterLoad, setterStore } from '../program/accessors.js';
import { Table } from '../program/dependency.js';
import { NO_NODE, type NodeId } from '../program/graph.js';
import type { Listing } from '../program/listing.js';
import type { Declaration } from '../program/unit.js';
import { baseFilterOf, baseOf, eachInlined, type FieldAccess, isAccessTo, standsAlone } from './accesses.js';
import type { Client } from './clients.js';
import type { AbstractObject } from './objects.js';
import { PointsTo } from './points-to.js';
import { RegularPT } from './regular.js';
import { NO_STATE, type Search, type StateId } from './search.js';
import { Stream } from './stream.js';

/** Up to this many stores, each one's base is searched. With more, the load's base is followed forwards (§4.2). */
const FEW_STORES = 2;

/**
 * RefinedRegularPT (§4 of the same paper), one pass of it. A load in `toRefine` matches a store only if their bases
 * may be one object. A virtual call in it has an edge to a method only if a receiver selects that method, and a getter
 * behind it is inlined.
 *
 * The searches that check an edge are goals on the same worklist, and an edge is added when they meet. So a cyclic
 * field path ends by itself, and no edge can be the reason for its own existence.
 */
export class RefinedRegularPT extends RegularPT {
  private readonly feasible = new Map<NodeId, Stream<{ callee: Declaration; receiver: StateId }>>();

  /** Without `toRefine`, everything is refined. */
  constructor(
    search: Search,
    client: Client,
    private readonly toRefine: ReadonlySet<NodeId> | undefined,
  ) {
    super(search, client);
  }

  whenEscaped(allocation: AbstractObject, then: (escape: StateId) => void): void {
    this.flowsTo(allocation).escapes.listen(then);
  }

  refineLoad(goal: PointsTo, load: StateId, field: Declaration): boolean {
    const statement = this.search.node(load);
    if (!this.isRefined(statement)) return false;
    this.matchStores(goal, load, { statement, call: NO_NODE }, field);
    return true;
  }

  refineResult(goal: PointsTo, result: StateId): boolean {
    const { search } = this;
    const { lookups } = search;
    const { graph } = lookups;
    const call = search.node(result);
    if (!this.isRefined(call)) return false;
    this.calleesOf(call, result).listen(({ callee, receiver }) => {
      const from = search.given(result, receiver);
      const statement = lookups.isOpaque(call, callee) ? NO_NODE : getterLoad(graph, callee);
      if (statement === NO_NODE) return goal.enterCallee(from, call, callee, AfterParameters.Return);
      lookups.enter(callee);
      const returned = goal.through(from, graph.afterParameters(callee, AfterParameters.Return), call);
      const load = goal.through(returned, statement, NO_NODE);
      const fields = load === NO_STATE ? [] : lookups.resolve(graph.member(statement)).items;
      for (const field of fields)
        if (goal.addUnstored(load, field)) this.matchStores(goal, load, { statement, call }, field);
    });
    return true;
  }

  refineArgument(goal: PointsTo, parameter: StateId, call: NodeId): boolean {
    const { search } = this;
    const { graph } = search.lookups;
    if (graph.kind(call) !== NodeKind.CallVirtual || !this.isRefined(call)) return false;
    const node = search.node(parameter);
    this.calleesOf(call, parameter).listen(({ callee, receiver }) => {
      if (callee !== graph.method(node)) return;
      goal.propagate(search.given(parameter, receiver), graph.operand(call, graph.position(node)), call);
    });
    return true;
  }

  private isRefined(node: NodeId): boolean {
    const kind = this.search.lookups.graph.kind(node);
    return (kind === NodeKind.GetField || kind === NodeKind.CallVirtual) && (this.toRefine?.has(node) ?? true);
  }

  /** The methods that the receivers of a call select. */
  private calleesOf(call: NodeId, from: StateId): Stream<{ callee: Declaration; receiver: StateId }> {
    const { search } = this;
    const { lookups } = search;
    const known = this.feasible.get(call);
    const callees = known ?? new Stream(search);
    if (known || search.clock.stalled) return callees;
    this.feasible.set(call, callees);
    const seen = new Set<Declaration>();
    const member = lookups.graph.member(call);
    const receiver = lookups.graph.base(call);
    const selectedBy = ({ type, unknown }: AbstractObject): Listing<Declaration> => {
      if (!unknown) return lookups.select(type, member);
      return lookups.isSubtype(type, lookups.graph.type(receiver))
        ? lookups.targets(member, type)
        : lookups.callees(call);
    };
    this.pointsTo(receiver, from, lookups.symbols.ownerOf(member)).objects.listen((object) => {
      search.each(selectedBy(object), (callee) => {
        if (seen.size < seen.add(callee).size) callees.add({ callee, receiver: object.state });
      });
    });
    return callees;
  }

  private matchStores(goal: PointsTo, state: StateId, load: FieldAccess, field: Declaration): void {
    const { search } = this;
    const { lookups, clock } = search;
    const stores = lookups.statements(Table.Stores, field);
    const hasFew = stores.at(FEW_STORES, clock) === undefined;
    if (clock.stalled) return;
    const checked = new Set<NodeId>();
    const check = (store: NodeId, from: StateId): void => {
      if (checked.has(store) || !lookups.mayMatch(load.statement, store)) return;
      const isOwn = standsAlone(lookups, store);
      if (clock.stalled) return;
      checked.add(store);
      const match = (access: FieldAccess): void => this.matchStore(goal, from, load, access);
      if (isOwn) match({ statement: store, call: NO_NODE });
      if (setterStore(lookups.graph, lookups.graph.method(store)) === store) eachInlined(search, store, match);
    };
    let checksAll = false;
    const checkAll = (from: StateId): void => {
      if (!checksAll) search.each(stores, (store) => check(store, from));
      checksAll = true;
    };
    if (hasFew) return checkAll(state);
    // The forward search is field-based, so it only nominates the stores to check.
    this.basesOf(load, state).listen((base) => {
      if (base.unknown) return checkAll(search.given(state, base.state));
      const flow = this.flowsTo(base);
      flow.escapes.listen((escape) => checkAll(search.given(state, base.state, escape)));
      flow.accesses.listen(({ access, state: visit }) => {
        if (isAccessTo(lookups, access, NodeKind.PutField, field))
          check(access, search.given(state, base.state, visit));
      });
    });
  }

  private matchStore(goal: PointsTo, state: StateId, load: FieldAccess, store: FieldAccess): void {
    const { search } = this;
    const { graph } = search.lookups;
    this.whenAliased(this.basesOf(load, state), this.basesOf(store, state), (...premises) => {
      const from = search.given(state, ...premises);
      const value = graph.storedValue(store.statement);
      if (store.call === NO_NODE) return goal.propagate(from, value, store.statement);
      search.lookups.enter(graph.method(value));
      const parameter = goal.through(from, value, store.statement);
      if (parameter !== NO_STATE)
        goal.propagate(parameter, graph.operand(store.call, graph.position(value)), store.call);
    });
  }

  private basesOf(access: FieldAccess, from: StateId): Stream<AbstractObject> {
    const { lookups } = this.search;
    return this.pointsTo(baseOf(lookups, access), from, baseFilterOf(lookups, access)).objects;
  }

  /**
   * Calls `then` once the two sets share an allocation, or one has an unknown object and the other an object that is
   * unknown or escapes. The types of the bases have been compared already.
   */
  private whenAliased(
    a: Stream<AbstractObject>,
    b: Stream<AbstractObject>,
    then: (...premises: StateId[]) => void,
  ): void {
    const { clock } = this.search;
    const sides = [a, b].map(() => ({ allocations: new Map<NodeId, AbstractObject>(), unknown: NO_STATE }));
    let isDone = false;
    const meet = (...premises: StateId[]): void => {
      if (!isDone) then(...premises);
      isDone ||= !clock.stalled;
    };
    const meetIfEscaped = (allocation: AbstractObject, unknown: StateId): void =>
      this.whenEscaped(allocation, (escape) => meet(allocation.state, unknown, escape));
    [a, b].forEach((objects, side) => {
      const [own, other] = [sides[side], sides[1 - side]];
      objects.listen((object) => {
        if (isDone) return;
        if (!object.unknown) {
          own.allocations.set(object.node, object);
          const twin = other.allocations.get(object.node);
          if (twin) meet(object.state, twin.state);
          else if (other.unknown !== NO_STATE) meetIfEscaped(object, other.unknown);
        } else if (other.unknown !== NO_STATE) {
          meet(object.state, other.unknown);
        } else if (own.unknown === NO_STATE) {
          own.unknown = object.state;
          for (const allocation of other.allocations.values()) meetIfEscaped(allocation, object.state);
        }
      });
    });
  }
}

/**
 * The loads and virtual calls that the obstacles to a positive answer rest on. Refining any other would leave those
 * obstacles as they are, so this is the part of the paper's `getfieldsSeen` that the next pass needs.
 */
export function refinableBehind(search: Search, obstacles: readonly StateId[]): NodeId[] {
  const { graph } = search.lookups;
  const refinable: NodeId[] = [];
  const ends = new Set(obstacles);
  for (const end of ends) {
    const path = search.pathTo(end);
    for (const state of path) for (const premise of search.premisesOf(state)) ends.add(premise);
    if (!(search.goalOf(end) instanceof PointsTo)) continue;
    path.forEach((state, at) => {
      const node = search.node(state);
      const next = at + 1 < path.length ? search.via(path[at + 1]) : NO_NODE;
      if (graph.kind(node) === NodeKind.CallVirtual) refinable.push(node);
      else if (graph.kind(node) === NodeKind.GetField && next !== NO_NODE) refinable.push(node);
      else if (graph.kind(node) === NodeKind.Parameter && next !== NO_NODE && graph.kind(next) === NodeKind.CallVirtual)
        refinable.push(next);
    });
  }
  return refinable;
}
