import type { UnknownCause } from '../../protocol/answers.js';
import { AfterParameters, isCall, NodeKind, NONE, Origin } from '../fragment/fragment.js';
import { RAISED_BY_THE_JVM } from '../fragment/models/jvm.js';
import { Table } from '../program/dependency.js';
import { exposerOf } from '../program/exposed.js';
import { type Graph, NO_NODE, type NodeId } from '../program/graph.js';
import type { Lookups } from '../program/lookups.js';
import { NO_TYPE, type TypeId } from '../program/symbols.js';
import type { Declaration } from '../program/unit.js';
import type { AbstractObject, Interest } from './objects.js';
import { type Goal, NO_STATE, type Search, type StateId } from './search.js';
import { Stream } from './stream.js';
import { TypeFilter } from './type-filter.js';

export const CAUSES: Readonly<Record<Origin, UnknownCause>> = {
  [Origin.Constant]: 'constant',
  [Origin.Native]: 'native',
  [Origin.Bootstrap]: 'bootstrap',
};

export function opaqueCause(callee: Declaration): UnknownCause {
  return callee.isGenerated ? 'generated-class' : 'native';
}

const OPERANDS_PER_ITEM = 32;

/** Decides which edges a traversal follows. A hook that returns `true` has taken charge of those edges. */
export interface Matcher {
  matchElements(goal: PointsTo, load: StateId): void;
  refineLoad?(goal: PointsTo, load: StateId, field: Declaration): boolean;
  refineResult?(goal: PointsTo, call: StateId): boolean;
  refineArgument?(goal: PointsTo, parameter: StateId, call: NodeId): boolean;
}

/** The backward traversal of the paper's Figure 5: from a variable, along assign and match edges, to allocations. */
export class PointsTo implements Goal {
  readonly objects: Stream<AbstractObject>;
  private readonly id: number;
  private readonly lookups: Lookups;
  private readonly graph: Graph;
  private readonly types: TypeFilter;
  /** Allocations by their node, and unknown objects by the complement of their type. */
  private readonly found = new Set<number>();
  private begun: number = NONE;

  constructor(
    private readonly search: Search,
    private readonly matcher: Matcher,
    readonly filter: TypeId,
    private readonly interest?: Interest,
  ) {
    this.id = search.addGoal(this);
    this.lookups = search.lookups;
    this.graph = search.lookups.graph;
    this.types = new TypeFilter(search.lookups, filter);
    this.objects = new Stream(search, this);
  }

  /** Whether a client wants it, and not another goal. */
  get isAsked(): boolean {
    return this.interest !== undefined;
  }

  get isWanted(): boolean {
    return this.isAsked || this.objects.isWanted;
  }

  start(variable: NodeId, from: StateId = NO_STATE): this {
    const bound = this.types.firstBound;
    this.search.schedule({ run: () => this.reach(variable, bound, from, NO_NODE) });
    return this;
  }

  propagate(from: StateId, node: NodeId, via: NodeId = NO_NODE): void {
    this.reach(node, this.search.bound(from), from, via);
  }

  /** Goes on to `node` without expanding it. Returns `NO_STATE` if no object can come that way. */
  through(from: StateId, node: NodeId, via: NodeId): StateId {
    const bound = from === NO_STATE ? NO_TYPE : this.types.boundAt(node, this.search.bound(from));
    return bound === NO_TYPE ? NO_STATE : this.search.pass(from, node, bound, via);
  }

  expand(state: StateId, part: number, index: number): void {
    const { graph, search } = this;
    const node = search.node(state);
    // An item that is repeated after a stall goes on as it began, though what it has found may make it needless.
    if (this.begun !== search.position && (this.interest?.ignores?.(search.bound(state)) || search.clock.stalled))
      return;
    this.begun = search.position;
    this.lookups.enter(graph.method(node));
    switch (graph.kind(node)) {
      case NodeKind.Allocation:
        return this.allocate(state, node);
      case NodeKind.Unknown:
        return this.addUnknown(state, graph.type(node), CAUSES[graph.origin(node)]);
      case NodeKind.Copy:
      case NodeKind.Return:
        return this.crossOperands(state, node, index);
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
        if (index === 0 && this.matcher.refineResult?.(this, state)) return;
        return search.goOn(state, 0, index, this.crossCallees(state, node, AfterParameters.Return, index));
    }
  }

  /** The unknown object of `type`, narrowed by the path to `state`, if any such object can come that way. */
  unknownAt(state: StateId, type: TypeId, unknown: UnknownCause): AbstractObject | undefined {
    type = this.types.narrow(type, this.search.bound(state));
    return type === NO_TYPE ? undefined : { node: this.search.node(state), type, unknown, state };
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

  private reach(node: NodeId, before: TypeId, from: StateId, via: NodeId): void {
    const bound = this.types.boundAt(node, before);
    if (bound !== NO_TYPE) this.search.mark(this.id, node, bound, from, via);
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

  private crossOperands(state: StateId, node: NodeId, first: number): void {
    const count = this.graph.operandCount(node);
    const end = Math.min(count, first + OPERANDS_PER_ITEM);
    for (let at = first; at < end; at++) this.propagate(state, this.graph.operand(node, at));
    if (end < count) this.search.resume(state, 0, end);
  }

  private crossCallers(state: StateId, parameter: NodeId, first: number): void {
    const { graph, lookups, search } = this;
    const method = graph.method(parameter);
    if (first === 0) this.addExposed(state, method);
    const callers = lookups.statements(Table.Callers, method);
    let index = first;
    for (let call; (call = search.entry(callers, first, index)) !== undefined; index++) {
      if (!lookups.mayCall(call, method) || this.matcher.refineArgument?.(this, state, call)) continue;
      this.propagate(state, graph.operand(call, graph.position(parameter)), call);
    }
    search.goOn(state, 0, first, index);
  }

  /** Goes to what each callee returns or throws. Returns the index at which it stopped. */
  private crossCallees(state: StateId, call: NodeId, which: AfterParameters, first: number): number {
    const { lookups, search } = this;
    const callees = lookups.callees(call);
    let index = first;
    for (let callee; (callee = search.callee(callees, first, index)) !== undefined; index++) {
      this.enterCallee(state, call, callee, which);
    }
    return index;
  }

  enterCallee(state: StateId, call: NodeId, callee: Declaration, which: AfterParameters): void {
    const type = this.graph.type(this.search.node(state));
    if (callee.isMissing) return this.meetMissing(state, callee.owner, type);
    if (!this.lookups.isOpaque(call, callee))
      return this.propagate(state, this.graph.afterParameters(callee, which), call);
    this.addUnknown(state, type, opaqueCause(callee));
  }

  /** Adds what a field holds that no store puts there. Returns whether stores are to be matched as well. */
  addUnstored(load: StateId, field: Declaration): boolean {
    const type = this.graph.type(this.search.node(load));
    if (field.isMissing) this.meetMissing(load, field.owner, type);
    else if (!this.addExposed(load, field)) {
      const isWritten = this.lookups.statements(Table.Stores, field).at(0, this.search.clock) !== undefined;
      if (!isWritten) this.addUnknown(load, type, 'unwritten-field');
    }
    return !field.isMissing;
  }

  /** Each field that the reference may resolve to is a part. */
  private crossStores(state: StateId, load: NodeId, part: number, first: number): void {
    const { graph, lookups, search } = this;
    const fields = lookups.resolve(graph.member(load)).items;
    if (part >= fields.length) return;
    const field = fields[part];
    let index = first;
    if (first > 0 || (this.addUnstored(state, field) && !this.matcher.refineLoad?.(this, state, field))) {
      const stores = lookups.statements(Table.Stores, field);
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
