import { Access } from '../classfile/access.js';
import { isCall, NodeFlag, NodeKind } from '../fragment/fragment.js';
import { Table } from '../program/dependency.js';
import { escapesAtBirth } from '../program/escape.js';
import { isVisibleOutside } from '../program/exposed.js';
import { type Graph, NO_NODE, type NodeId } from '../program/graph.js';
import type { Lookups } from '../program/lookups.js';
import { NO_TYPE, type TypeId } from '../program/symbols.js';
import type { AbstractObject } from './objects.js';
import type { PointsTo } from './points-to.js';
import type { Goal, Search, StateId, Task } from './search.js';
import { Stream } from './stream.js';

/** A load or store whose base may be the object, and the state in which the object got to that base. */
export interface Visit {
  readonly access: NodeId;
  readonly state: StateId;
}

/** The goals of a search, each made when it is first asked for. */
export interface Goals {
  pointsTo(variable: NodeId, from: StateId): PointsTo;
  flowsTo(allocation: AbstractObject): FlowsTo;
}

/**
 * The forward traversal: from an allocation to the variables that may hold it. It finds the accesses that have the
 * object as their base, and whether it escapes. It ends at an escape, since anything may happen to the object then.
 */
export class FlowsTo implements Goal, Task {
  /** Gets its items only once the object has not escaped with the worklist empty, so that order plays no part. */
  readonly accesses: Stream<Visit>;
  /** Gets at most one item: the state in which the object escapes. */
  readonly escapes: Stream<StateId>;
  private readonly id: number;
  private readonly type: TypeId;
  private readonly lookups: Lookups;
  private readonly graph: Graph;
  /** The accesses that have been reported, and the complements of the stores that have been followed. */
  private readonly seen = new Set<number>();
  private readonly unreported: Visit[] = [];
  private readonly hasEscaped = (): boolean => this.escapes.items.length > 0;

  constructor(
    private readonly search: Search,
    private readonly goals: Goals,
    allocation: AbstractObject,
  ) {
    this.id = search.addGoal(this);
    this.type = allocation.type;
    this.lookups = search.lookups;
    this.graph = search.lookups.graph;
    this.accesses = new Stream(search, this);
    this.escapes = new Stream(search, this);
    const start = (): void => {
      if (escapesAtBirth(this.lookups, this.type)) this.escape(allocation.state);
      else this.propagate(allocation.state, allocation.node, NO_NODE);
    };
    search.schedule({ run: start });
  }

  get isWanted(): boolean {
    return !this.hasEscaped() && (this.escapes.isWanted || this.accesses.isWanted);
  }

  /** Each use of the node is a part. */
  expand(state: StateId, part: number, first: number): void {
    const { graph, search } = this;
    const node = search.node(state);
    this.lookups.enter(graph.method(node));
    if (graph.kind(node) === NodeKind.Return) return search.goOn(state, 0, first, this.crossReturn(state, node, first));
    const uses = graph.useCount(node);
    if (part >= uses) return;
    const index = this.crossUse(state, graph.user(node, part), graph.usePosition(node, part), first);
    search.goOn(state, part, first, index, part + 1 < uses);
  }

  run(): void {
    for (const visit of this.unreported.splice(0)) if (!this.hasEscaped()) this.accesses.add(visit);
  }

  private propagate(from: StateId, node: NodeId, via: NodeId): void {
    const type = this.graph.type(node);
    if (type === NO_TYPE || !this.lookups.mayBeInstance(this.type, type)) return;
    this.search.mark(this.id, node, this.type, from, via);
  }

  private escape(state: StateId): void {
    if (!this.hasEscaped() && !this.search.clock.stalled) this.escapes.add(state);
  }

  private isNew(key: number): boolean {
    return !this.search.clock.stalled && this.seen.size < this.seen.add(key).size;
  }

  /** Returns the index at which it stopped, in the list that the use leads to. */
  private crossUse(state: StateId, user: NodeId, position: number, first: number): number {
    const kind = this.graph.kind(user);
    if (isCall(kind)) return this.crossCall(state, user, position, first);
    if (kind === NodeKind.Copy || kind === NodeKind.Return) this.propagate(state, user, NO_NODE);
    else if (kind === NodeKind.Escape || kind === NodeKind.Throw) this.escape(state);
    else if (kind === NodeKind.PutStatic) return this.crossLoads(state, user, first);
    else if (position === 0) {
      if (this.isNew(user) && this.unreported.push({ access: user, state }) === 1) this.search.whenIdle(this);
    } else {
      if (this.isNew(~user)) this.followContainers(state, user);
      if (kind === NodeKind.PutField) return this.crossLoads(state, user, first);
    }
    return first;
  }

  /** An object escapes with whatever holds it, and comes out of an array wherever that array is read. */
  private followContainers(state: StateId, store: NodeId): void {
    const { graph, goals, search } = this;
    const follow = (container: AbstractObject): void => {
      if (container.unknown) return this.escape(search.given(state, container.state));
      const flow = goals.flowsTo(container);
      flow.escapes.listen((escape) => this.escape(search.given(state, container.state, escape)), this.hasEscaped);
      if (graph.kind(store) !== NodeKind.PutElement) return;
      flow.accesses.listen(({ access, state: visit }) => {
        if (graph.kind(access) === NodeKind.GetElement)
          this.propagate(search.given(state, container.state, visit), access, store);
      }, this.hasEscaped);
    };
    goals.pointsTo(graph.base(store), state).objects.listen(follow, this.hasEscaped);
  }

  private crossLoads(state: StateId, store: NodeId, first: number): number {
    const { lookups, search } = this;
    const fields = lookups.resolve(this.graph.member(store)).items;
    if (fields.length === 0) return first;
    const isOutOfSight = fields.some((field) => field.isMissing || field.member !== fields[0].member);
    if (isOutOfSight || (first === 0 && fields.some((field) => isVisibleOutside(lookups, field)))) {
      this.escape(state);
      return first;
    }
    const loads = lookups.statements(Table.Loads, fields[0]);
    let index = first;
    for (let load; (load = search.entry(loads, first, index)) !== undefined; index++) {
      if (lookups.mayMatch(load, store)) this.propagate(state, load, store);
    }
    return index;
  }

  private crossCall(state: StateId, call: NodeId, position: number, first: number): number {
    const { graph, lookups, search } = this;
    if (graph.has(call, NodeFlag.Modelled)) return first;
    const isReceiver = position === 0 && graph.kind(call) === NodeKind.CallVirtual;
    if (isReceiver && !lookups.mayBeInstance(this.type, lookups.symbols.ownerOf(graph.member(call)))) return first;
    const callees = isReceiver ? lookups.select(this.type, graph.member(call)) : lookups.callees(call);
    let index = first;
    for (let callee; (callee = search.callee(callees, first, index)) !== undefined; index++) {
      if (lookups.isOpaque(call, callee)) this.escape(state);
      else if (!callee.is(Access.Abstract)) this.propagate(state, graph.parameter(callee, position), call);
    }
    return index;
  }

  private crossReturn(state: StateId, result: NodeId, first: number): number {
    const { lookups, search } = this;
    const method = this.graph.method(result);
    if (first === 0 && isVisibleOutside(lookups, method)) {
      this.escape(state);
      return first;
    }
    const callers = lookups.statements(Table.Callers, method);
    let index = first;
    for (let call; (call = search.entry(callers, first, index)) !== undefined; index++) {
      if (lookups.mayCall(call, method)) this.propagate(state, call, call);
    }
    return index;
  }
}
