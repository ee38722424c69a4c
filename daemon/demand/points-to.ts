import type { UnknownCause } from '../../protocol/answers.js';
import { AfterParameters, isCall, NodeKind, Origin } from '../fragment/fragment.js';
import { RAISED_BY_THE_JVM } from '../fragment/models/jvm.js';
import { Table } from '../program/dependency.js';
import { exposerOf } from '../program/exposed.js';
import { type Graph, NO_NODE, type NodeId } from '../program/graph.js';
import type { Lookups } from '../program/lookups.js';
import { NO_TYPE, type TypeId } from '../program/symbols.js';
import type { Declaration } from '../program/unit.js';
import type { AbstractObject } from './objects.js';
import { type Goal, NO_STATE, type Search, type StateId } from './search.js';
import { Stream } from './stream.js';

const CAUSES: Readonly<Record<Origin, UnknownCause>> = {
  [Origin.Constant]: 'constant',
  [Origin.Native]: 'native',
  [Origin.Bootstrap]: 'bootstrap',
};

/** Decides how a load is matched with stores. This is all in which the demand algorithms differ. */
export interface Matcher {
  matchElements(goal: PointsTo, load: StateId): void;
}

/** What a client can tell a goal, besides stopping the whole search. */
export interface Interest {
  /** Called as each object is found. It is called again for the same object if it stalls. */
  admit(object: AbstractObject): void;
  /** Whether no object of this class or its subclasses could change the answer. */
  ignores?(bound: TypeId): boolean;
}

/**
 * The backward traversal of the paper's Figure 5: from a variable, along assign and match edges, to allocations.
 *
 * Besides the declared type of the variable (§3.3), each path is filtered by its bound, the lowest class among the
 * types that it has passed. Classes form a tree, so the result does not depend on the order of the worklist.
 */
export class PointsTo implements Goal {
  readonly objects: Stream<AbstractObject>;
  private readonly id: number;
  private readonly lookups: Lookups;
  private readonly graph: Graph;
  /** Allocations by their node, and unknown objects by the complement of their type. */
  private readonly found = new Set<number>();

  constructor(
    private readonly search: Search,
    private readonly matcher: Matcher,
    readonly filter: TypeId,
    private readonly interest?: Interest,
  ) {
    this.id = search.addGoal(this);
    this.lookups = search.lookups;
    this.graph = search.lookups.graph;
    this.objects = new Stream(search);
  }

  start(variable: NodeId, from: StateId = NO_STATE): this {
    const bound =
      this.isClass(this.filter) || this.lookups.ancestry(this.filter).isArray ? this.filter : this.lookups.object;
    this.search.schedule({ run: () => this.reach(variable, bound, from, NO_NODE) });
    return this;
  }

  propagate(from: StateId, node: NodeId, via: NodeId = NO_NODE): void {
    this.reach(node, this.search.bound(from), from, via);
  }

  expand(state: StateId, part: number, index: number): void {
    const { graph, search } = this;
    const node = search.node(state);
    if (this.interest?.ignores?.(search.bound(state))) return;
    this.lookups.enter(graph.method(node));
    switch (graph.kind(node)) {
      case NodeKind.Allocation:
        return this.allocate(state, node);
      case NodeKind.Unknown:
        return this.addUnknown(state, graph.type(node), CAUSES[graph.origin(node)]);
      case NodeKind.Copy:
      case NodeKind.Return:
        for (let at = 0; at < graph.operandCount(node); at++) this.propagate(state, graph.operand(node, at));
        return;
      case NodeKind.Parameter:
        return this.crossCallers(state, node, index);
      case NodeKind.GetField:
      case NodeKind.GetStatic:
        return this.crossStores(state, node, part, index);
      case NodeKind.GetElement:
        return this.matcher.matchElements(this, state);
      case NodeKind.Catch:
        return this.crossThrows(state, node, part, index);
      default:
        return search.goOn(state, 0, index, this.crossCallees(state, node, AfterParameters.Return, index));
    }
  }

  /** The unknown object of `type`, narrowed by the path to `state`, if any such object can come that way. */
  unknownAt(state: StateId, type: TypeId, unknown: UnknownCause): AbstractObject | undefined {
    const { lookups, filter } = this;
    const bound = this.search.bound(state);
    if (type === NO_TYPE || !this.passes(type, bound)) return undefined;
    if (lookups.isSubtype(bound, type)) type = bound;
    if (lookups.isSubtype(filter, type)) type = filter;
    return { node: this.search.node(state), type, unknown, state };
  }

  addUnknown(state: StateId, type: TypeId, cause: UnknownCause, more?: Partial<AbstractObject>): void {
    const object = this.unknownAt(state, type, cause);
    if (object) this.add(~object.type, more ? { ...object, ...more } : object);
  }

  private add(key: number, object: AbstractObject): void {
    const { clock } = this.search;
    if (clock.stalled || this.found.has(key)) return;
    this.interest?.admit(object);
    if (clock.stalled) return;
    this.found.add(key);
    this.objects.add(object);
  }

  private reach(node: NodeId, bound: TypeId, from: StateId, via: NodeId): void {
    const { lookups, graph } = this;
    const type = graph.type(node);
    if (type === NO_TYPE) return;
    if (graph.kind(node) === NodeKind.Allocation) {
      if (!lookups.mayBeInstance(type, bound) || !lookups.mayBeInstance(type, this.filter)) return;
    } else if (type !== bound && type !== lookups.object) {
      if (!this.passes(type, bound)) return;
      if (this.isClass(type) && lookups.isSubtype(type, bound)) bound = type;
    }
    this.search.mark(this.id, node, bound, from, via);
  }

  /** The first filter of §3.3. */
  private passes(type: TypeId, bound: TypeId): boolean {
    return (
      this.lookups.compatible(type, bound) && (bound === this.filter || this.lookups.compatible(type, this.filter))
    );
  }

  private isClass(type: TypeId): boolean {
    const { isInterface, isArray } = this.lookups.ancestry(type);
    return !isInterface && !isArray && !this.lookups.isMissing(type);
  }

  private allocate(state: StateId, node: NodeId): void {
    const type = this.graph.type(node);
    if (this.lookups.isMissing(type)) return this.meetMissing(state, type, type);
    if (this.lookups.ancestry(type).isInstantiable) this.add(node, { node, type, unknown: undefined, state });
  }

  private meetMissing(state: StateId, missing: TypeId, type: TypeId): void {
    this.search.missing.add(missing);
    this.addUnknown(state, type, 'missing-class');
  }

  private addExposed(state: StateId, member: Declaration): boolean {
    const by = exposerOf(this.lookups, member);
    if (by === undefined) return false;
    if (by === 'missing-class')
      for (const type of this.lookups.ancestry(member.owner).missing) this.search.missing.add(type);
    this.addUnknown(state, this.graph.type(this.search.node(state)), 'exposed', { exposure: { member, by } });
    return true;
  }

  private crossCallers(state: StateId, parameter: NodeId, first: number): void {
    const { graph, lookups, search } = this;
    const method = graph.method(parameter);
    if (first === 0) this.addExposed(state, method);
    const callers = lookups.statements(Table.Callers, method);
    let index = first;
    for (let call; (call = search.entry(callers, first, index)) !== undefined; index++) {
      if (lookups.mayCall(call, method)) this.propagate(state, graph.operand(call, graph.position(parameter)), call);
    }
    search.goOn(state, 0, first, index);
  }

  /** Goes to what each callee returns or throws. Returns the index at which it stopped. */
  private crossCallees(state: StateId, call: NodeId, which: AfterParameters, first: number): number {
    const { graph, lookups, search } = this;
    const callees = lookups.callees(call);
    const type = graph.type(search.node(state));
    let index = first;
    for (let callee; (callee = search.entry(callees, first, index)) !== undefined; index++) {
      if (callee.isMissing) this.meetMissing(state, callee.owner, type);
      else if (lookups.isOpaque(call, callee))
        this.addUnknown(state, type, callee.isGenerated ? 'generated-class' : 'native');
      else this.propagate(state, graph.afterParameters(callee, which), call);
    }
    return index;
  }

  /** Each field that the reference may resolve to is a part. */
  private crossStores(state: StateId, load: NodeId, part: number, first: number): void {
    const { graph, lookups, search } = this;
    const fields = lookups.resolve(graph.member(load)).items;
    if (part >= fields.length) return;
    const field = fields[part];
    let index = first;
    if (field.isMissing) {
      this.meetMissing(state, field.owner, graph.type(load));
    } else {
      const stores = lookups.statements(Table.Stores, field);
      if (first === 0 && !this.addExposed(state, field) && stores.at(0, search.clock) === undefined) {
        this.addUnknown(state, graph.type(load), 'unwritten-field');
      }
      for (let store; (store = search.entry(stores, first, index)) !== undefined; index++) {
        if (lookups.mayMatch(load, store)) this.propagate(state, graph.storedValue(store), store);
      }
    }
    search.goOn(state, part, first, index, part + 1 < fields.length);
  }

  /** Each node in the handler's range is a part. */
  private crossThrows(state: StateId, handler: NodeId, part: number, first: number): void {
    const { graph, lookups, search } = this;
    const method = graph.method(handler);
    if (part === 0 && first === 0) {
      for (const name of RAISED_BY_THE_JVM) this.addUnknown(state, lookups.symbols.types.intern(name), 'exception');
    }
    const node = (graph.nodeFrom(method, graph.offset(handler)) + part) as NodeId;
    if (node >= method.endNode || graph.offset(node) >= graph.rangeEnd(handler)) return;
    if (graph.kind(node) === NodeKind.Throw) this.propagate(state, graph.operand(node, 0), node);
    const index = isCall(graph.kind(node)) ? this.crossCallees(state, node, AfterParameters.Thrown, first) : first;
    search.goOn(state, part, first, index, true);
  }
}
