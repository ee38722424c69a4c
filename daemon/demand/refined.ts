import { AfterParameters, NodeKind } from '../fragment/fragment.js';
import { getterLoad, setterStore } from '../program/accessors.js';
import { Table } from '../program/dependency.js';
import { comesFromEntryPoint } from '../program/entry-points.js';
import { NO_NODE, type NodeId } from '../program/graph.js';
import type { Declaration } from '../program/unit.js';
import { baseFilterOf, baseOf, eachInlined, type FieldAccess, isAccessTo, standsAlone } from './accesses.js';
import type { Client } from './clients.js';
import type { AbstractObject } from './objects.js';
import { PointsTo } from './points-to.js';
import { RegularPT } from './regular.js';
import { NO_STATE, type Search, type StateId } from './search.js';
import type { Stream } from './stream.js';

/** Up to this many stores, each one's base is searched. With more, the load's base is followed forwards (§4.2). */
const FEW_STORES = 2;

/**
 * RefinedRegularPT (§4 of the same paper), one pass of it. A load in `toRefine` matches a store only if their bases
 * may be one object. A call's result or a parameter in it crosses a virtual call only if a receiver selects the callee,
 * and a getter behind such a result is inlined.
 *
 * The searches that check an edge are goals on the same worklist, and an edge is added when they meet. So a cyclic
 * field path ends by itself, and no edge can be the reason for its own existence.
 */
export class RefinedRegularPT extends RegularPT {
  private readonly checkedCalls = new Set<string>();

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
    if (this.search.lookups.graph.kind(statement) !== NodeKind.GetField || !this.isRefined(statement)) return false;
    this.matchStores(goal, load, { statement, call: NO_NODE }, field);
    return true;
  }

  refineResult(goal: PointsTo, result: StateId): boolean {
    const { search } = this;
    const { lookups } = search;
    const { graph } = lookups;
    const call = search.node(result);
    if (graph.kind(call) !== NodeKind.CallVirtual || !this.isRefined(call)) return false;
    this.eachCallee(call, result, undefined, (callee, receiver) => {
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
    const node = search.node(parameter);
    if (graph.kind(call) !== NodeKind.CallVirtual || !this.isRefined(node)) return false;
    if (comesFromEntryPoint(search.lookups, graph.base(call))) return false;
    // A chunk of callers is gone through again after a stall, and a second check of one would cost further steps.
    const edge = `${parameter} ${call}`;
    if (search.clock.stalled || this.checkedCalls.has(edge)) return true;
    this.checkedCalls.add(edge);
    this.eachCallee(call, parameter, graph.method(node), (_, receiver) => {
      goal.propagate(search.given(parameter, receiver), graph.operand(call, graph.position(node)), call);
    });
    return true;
  }

  private isRefined(node: NodeId): boolean {
    return this.toRefine?.has(node) ?? true;
  }

  /** Visits the methods that the receivers of a call select, or just `wanted`. It ends when there can be no more. */
  private eachCallee(
    call: NodeId,
    from: StateId,
    wanted: Declaration | undefined,
    visit: (callee: Declaration, receiver: StateId) => void,
  ): void {
    const { search } = this;
    const { lookups, clock } = search;
    const member = lookups.graph.member(call);
    const receiver = lookups.graph.base(call);
    const seen = new Set<Declaration>();
    let isDone = false;
    const offer = (callee: Declaration, object: AbstractObject): void => {
      // A missing class may inherit the method that is wanted.
      if (seen.has(callee) || (wanted && callee !== wanted && !callee.isMissing)) return;
      const isLast = wanted !== undefined || this.completes(call, seen, callee);
      visit(callee, object.state);
      if (clock.stalled) return;
      seen.add(callee);
      isDone ||= isLast;
    };
    // Only an instance of its own class can select the method that is wanted.
    const named = lookups.symbols.ownerOf(member);
    const filter = wanted && lookups.isSubtype(wanted.owner, named) ? wanted.owner : named;
    this.pointsTo(receiver, from, filter).objects.listen(
      (object) =>
        search.each(lookups.selectedBy(call, object.type, !object.unknown), (callee) => offer(callee, object)),
      () => isDone,
    );
  }

  /** Whether `callee` is the last of the call's edges in the hierarchy's call graph that is not in `seen`. */
  private completes(call: NodeId, seen: ReadonlySet<Declaration>, callee: Declaration): boolean {
    const callees = this.search.lookups.callees(call);
    if (callees.at(seen.size + 1, this.search.clock) !== undefined) return false;
    return callees.items.every((other) => other === callee || seen.has(other));
  }

  private matchStores(goal: PointsTo, state: StateId, load: FieldAccess, field: Declaration): void {
    const { search } = this;
    const { lookups, clock } = search;
    const stores = lookups.statements(Table.Stores, field);
    const hasFew = stores.at(FEW_STORES, clock) === undefined;
    if (clock.stalled) return;
    const checked = new Set<NodeId>();
    const isSetter = (store: NodeId): boolean => setterStore(lookups.graph, lookups.graph.method(store)) === store;
    const check = (store: NodeId, from: StateId): void => {
      if (checked.has(store) || !lookups.mayMatch(load.statement, store)) return;
      const isOwn = standsAlone(lookups, store);
      if (clock.stalled) return;
      checked.add(store);
      const match = (access: FieldAccess): void => this.matchStore(goal, from, load, access);
      if (isOwn) match({ statement: store, call: NO_NODE });
      if (isSetter(store)) eachInlined(search, store, match);
    };
    let checksAll = false;
    const checkAll = (from: StateId): void => {
      if (!checksAll) search.each(stores, (store) => check(store, from));
      checksAll = true;
    };
    if (hasFew) return checkAll(state);
    search.each(stores, (store) => {
      if (comesFromEntryPoint(lookups, lookups.graph.base(store)) || isSetter(store)) check(store, state);
    });
    // The forward search is field-based, so it only nominates the stores to check.
    const nominate = (base: AbstractObject): void => {
      if (base.unknown) return checkAll(search.given(state, base.state));
      const flow = this.flowsTo(base);
      flow.escapes.listen(
        (escape) => checkAll(search.given(state, base.state, escape)),
        () => checksAll,
      );
      flow.accesses.listen(
        ({ access, state: visit }) => {
          if (isAccessTo(lookups, access, NodeKind.PutField, field))
            check(access, search.given(state, base.state, visit));
        },
        () => checksAll,
      );
    };
    this.basesOf(load, state).listen(nominate, () => checksAll);
  }

  private matchStore(goal: PointsTo, state: StateId, load: FieldAccess, store: FieldAccess): void {
    const { search } = this;
    const { graph } = search.lookups;
    const connect = (...premises: StateId[]): void => {
      const from = search.given(state, ...premises);
      const value = graph.storedValue(store.statement);
      if (store.call === NO_NODE) return goal.propagate(from, value, store.statement);
      search.lookups.enter(graph.method(value));
      const parameter = goal.through(from, value, store.statement);
      if (parameter !== NO_STATE)
        goal.propagate(parameter, graph.operand(store.call, graph.position(value)), store.call);
    };
    // From the worklist, where it can be repeated if it stalls.
    const run = (): void => {
      if (comesFromEntryPoint(search.lookups, baseOf(search.lookups, store))) connect();
      else if (!search.clock.stalled) this.whenAliased(this.basesOf(load, state), this.basesOf(store, state), connect);
    };
    search.schedule({ run });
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
      this.flowsTo(allocation).escapes.listen(
        (escape) => meet(allocation.state, unknown, escape),
        () => isDone,
      );
    [a, b].forEach((objects, side) => {
      const [own, other] = [sides[side], sides[1 - side]];
      objects.listen(
        (object) => {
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
        },
        () => isDone,
      );
    });
  }
}

/**
 * What to refine next: on each path that an obstacle to a positive answer rests on, the first load, call or parameter
 * that is not refined yet. Refining what lies on no such path would leave the obstacles as they are, so this is the
 * part of the paper's `getfieldsSeen` that matters. Going outwards from the question finds dead code soonest.
 */
export function nextToRefine(search: Search, obstacles: readonly StateId[], refined: ReadonlySet<NodeId>): NodeId[] {
  const { graph } = search.lookups;
  const isRefinable = (node: NodeId, via: NodeId): boolean => {
    if (graph.kind(node) === NodeKind.GetField) return via !== NO_NODE;
    const call = graph.kind(node) === NodeKind.Parameter ? via : node;
    return call !== NO_NODE && graph.kind(call) === NodeKind.CallVirtual;
  };
  const next: NodeId[] = [];
  const ends = new Set(obstacles);
  for (const end of ends) {
    const path = search.pathTo(end);
    for (const state of path) for (const premise of search.premisesOf(state)) ends.add(premise);
    if (!(search.goalOf(end) instanceof PointsTo)) continue;
    const first = path.find((state, at) => {
      const node = search.node(state);
      return !refined.has(node) && isRefinable(node, at + 1 < path.length ? search.via(path[at + 1]) : NO_NODE);
    });
    if (first !== undefined) next.push(search.node(first));
  }
  return next;
}
