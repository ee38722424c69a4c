import { AfterParameters, isCall, NodeFlag, NodeKind } from '../../fragment/fragment.js';
import { RAISED_BY_THE_JVM } from '../../fragment/models/jvm.js';
import { getterLoad, setterStore } from '../../program/accessors.js';
import { Table } from '../../program/dependency.js';
import { escapesAtBirth } from '../../program/escape.js';
import { exposerOf, isVisibleOutside } from '../../program/exposed.js';
import { type Graph, NO_NODE, type NodeId } from '../../program/graph.js';
import { Listing } from '../../program/listing.js';
import type { Lookups } from '../../program/lookups.js';
import { NO_TYPE, type TypeId } from '../../program/symbols.js';
import type { Declaration } from '../../program/unit.js';
import { standsAlone } from '../accesses.js';
import type { AbstractObject, Interest, Solver } from '../objects.js';
import { CAUSES, opaqueCause } from '../points-to.js';
import { NO_STATE, type Search, type StateId } from '../search.js';
import { Allocated, type Cell, track, type Value } from './cells.js';
import { Heap, whenCalls } from './heap.js';
import { Variables } from './variables.js';

/**
 * FullFS (appendix A of the demand-driven paper). It is Andersen's analysis on the hierarchy's call graph, but adds an
 * edge only when a query needs it. A points-to query on a variable asks for the edges into it, and a pointed-to-by
 * query on an object for the edges out of every variable that holds the object.
 */
export class FullFS implements Solver {
  private readonly variables: Variables;
  private readonly heap: Heap;
  private readonly lookups: Lookups;
  private readonly graph: Graph;
  private readonly allocations = new Map<NodeId, Allocated>();
  /** For each call, the methods to which its receivers have an edge. */
  private readonly selections = new Map<NodeId, Set<Declaration>>();

  constructor(private readonly search: Search) {
    this.variables = new Variables(
      search,
      (node) => this.findSources(node),
      (node) => this.findUses(node),
    );
    this.heap = new Heap(this.variables);
    this.lookups = search.lookups;
    this.graph = search.lookups.graph;
  }

  ask(variable: NodeId, filter: TypeId, interest: Interest): void {
    const { variables, search } = this;
    variables
      .filtered(variables.of(variable), filter)
      .query()
      .values.listen((value) => {
        if (value instanceof Allocated)
          return interest.admit({ node: value.node, type: value.type, unknown: undefined, state: NO_STATE });
        const object = { node: value.node, type: value.set.asType, unknown: value.cause, state: NO_STATE };
        if (object.type !== NO_TYPE) interest.admit(object);
        else
          search.each(value.set.classes, (type) =>
            interest.admit({ ...object, type, isExact: !this.lookups.ancestry(type).isArray }),
          );
      });
  }

  whenEscaped({ node }: AbstractObject, then: (escape: StateId) => void): void {
    const allocation = this.allocations.get(node);
    if (allocation) track(allocation).escapes.listen(() => then(NO_STATE));
  }

  private findSources(node: NodeId): void {
    const { graph, lookups, variables, search } = this;
    const cell = variables.of(node);
    const kind = graph.kind(node);
    if (kind === NodeKind.Allocation) return this.allocate(node, cell);
    if (kind === NodeKind.Unknown) return variables.addUnknown(cell, [cell.type], CAUSES[graph.origin(node)], node);
    if (isCall(kind)) return search.each(lookups.callees(node), (callee) => this.connectResult(node, callee));
    if (kind === NodeKind.Catch) return this.findThrows(node, cell);
    if (kind === NodeKind.Copy || kind === NodeKind.Return) {
      for (let at = 0; at < graph.operandCount(node); at++) cell.takeFrom(variables.of(graph.operand(node, at)));
    } else if (kind === NodeKind.Parameter) {
      const [method, position] = [graph.method(node), graph.position(node)];
      if (exposerOf(lookups, method)) variables.addUnknown(cell, [cell.type], 'exposed', node);
      search.each(lookups.statements(Table.Callers, method), (call) => {
        if (!lookups.mayCall(call, method)) return;
        if (this.isReceiver(call, position)) this.connectReceiver(call, method);
        else whenCalls(search, call, method, () => cell.takeFrom(variables.of(graph.operand(call, position))));
      });
    } else {
      this.heap.match(this.heap.access({ statement: node, call: NO_NODE }));
    }
  }

  private findUses(node: NodeId): void {
    const { graph, lookups, variables, search } = this;
    const method = graph.method(node);
    if (graph.kind(node) === NodeKind.Return) {
      if (isVisibleOutside(lookups, method)) variables.leak(variables.of(node));
      search.each(lookups.statements(Table.Callers, method), (call) => {
        if (lookups.mayCall(call, method)) whenCalls(search, call, method, () => this.connectResult(call, method));
      });
    } else if (graph.kind(node) === NodeKind.Catch) {
      this.findCatches(node);
    }
    search.each(Listing.of([...graph.usesOf(node)]), ({ user, position }) => this.followUse(node, user, position));
  }

  private followUse(node: NodeId, user: NodeId, position: number): void {
    const { graph, lookups, variables, heap } = this;
    const kind = graph.kind(user);
    if (kind === NodeKind.Copy || kind === NodeKind.Return) return variables.of(user).takeFrom(variables.of(node));
    if (isCall(kind)) return graph.has(user, NodeFlag.Modelled) ? undefined : this.followCall(user, position);
    if (kind === NodeKind.Escape || kind === NodeKind.Throw) {
      variables.leak(variables.of(node));
      return kind === NodeKind.Throw
        ? this.eachHandler(user, (handler) => handler.takeFrom(variables.of(node)))
        : undefined;
    }
    if (kind === NodeKind.PutField && !standsAlone(lookups, user)) return;
    const access = heap.access({ statement: user, call: NO_NODE });
    if (position === 0 && kind !== NodeKind.PutStatic) heap.announce(access);
    else heap.match(access);
  }

  private followCall(call: NodeId, position: number): void {
    const { graph, lookups, variables, heap } = this;
    const argument = variables.of(graph.operand(call, position));
    this.search.each(lookups.callees(call), (callee) => {
      const isReceiver = this.isReceiver(call, position);
      if (lookups.isOpaque(call, callee)) return variables.leak(argument);
      if (isReceiver) this.connectReceiver(call, callee);
      else variables.of(graph.parameter(callee, position)).takeFrom(argument);
      const [load, store] = [getterLoad(graph, callee), setterStore(graph, callee)];
      if (position === 0 && (load !== NO_NODE || store !== NO_NODE)) {
        heap.announce(heap.access({ statement: load === NO_NODE ? store : load, call }));
      } else if (store !== NO_NODE && position === graph.position(graph.storedValue(store))) {
        heap.match(heap.access({ statement: store, call }));
      }
    });
  }

  private isReceiver(call: NodeId, position: number): boolean {
    return position === 0 && this.graph.kind(call) === NodeKind.CallVirtual;
  }

  /** A receiver goes only to the method that it selects. */
  private connectReceiver(call: NodeId, callee: Declaration): void {
    const { graph, lookups, variables } = this;
    const connected = this.selections.get(call) ?? new Set<Declaration>();
    if (this.search.clock.stalled || connected.size === connected.add(callee).size) return;
    this.selections.set(call, connected);
    const member = graph.member(call);
    const selects = (value: Value): Value | undefined => {
      if (value instanceof Allocated)
        return lookups.select(value.type, member).items.includes(callee) ? value : undefined;
      const { types, selections } = value.set;
      const isKnown = callee.isSealed || selections.some(([other, to]) => other === member && to === callee);
      const set = variables.unknowns.of(types, isKnown ? selections : [...selections, [member, callee]]);
      return set && { ...value, set };
    };
    const receivers = variables.filtered(variables.of(graph.base(call)), lookups.symbols.ownerOf(member));
    variables.of(graph.parameter(callee, 0)).takeFrom(receivers, selects);
  }

  private connectResult(call: NodeId, callee: Declaration): void {
    const { graph, lookups, variables } = this;
    const load = lookups.isOpaque(call, callee) ? NO_NODE : getterLoad(graph, callee);
    if (load === NO_NODE) this.connectExit(variables.of(call), call, callee, AfterParameters.Return);
    else this.heap.access({ statement: load, call });
  }

  private connectExit(cell: Cell, call: NodeId, callee: Declaration, which: AfterParameters): void {
    const { graph, lookups, variables } = this;
    if (!lookups.isOpaque(call, callee)) return cell.takeFrom(variables.of(graph.afterParameters(callee, which)));
    if (callee.isMissing) this.search.missing.add(callee.owner);
    variables.addUnknown(cell, [cell.type], callee.isMissing ? 'missing-class' : opaqueCause(callee), call);
  }

  private allocate(node: NodeId, cell: Cell): void {
    const { lookups, search } = this;
    if (lookups.isMissing(cell.type)) {
      search.missing.add(cell.type);
      return this.variables.addUnknown(cell, [cell.type], 'missing-class', node);
    }
    if (!lookups.ancestry(cell.type).isInstantiable) return;
    const allocation = new Allocated(search, node, cell.type);
    this.allocations.set(node, allocation);
    if (escapesAtBirth(lookups, cell.type)) allocation.escape();
    cell.add(allocation);
  }

  private findThrows(handler: NodeId, cell: Cell): void {
    const { graph, lookups, variables, search } = this;
    for (const name of RAISED_BY_THE_JVM)
      variables.addUnknown(cell, [lookups.symbols.types.intern(name)], 'exception', handler);
    const method = graph.method(handler);
    for (
      let node = graph.nodeFrom(method, graph.offset(handler));
      node < method.endNode && this.covers(handler, node);
      node++
    ) {
      const source = node;
      if (graph.kind(source) === NodeKind.Throw) cell.takeFrom(variables.of(graph.operand(source, 0)));
      if (!isCall(graph.kind(source))) continue;
      search.each(lookups.callees(source), (callee) => this.connectExit(cell, source, callee, AfterParameters.Thrown));
    }
  }

  /** What a method throws goes to the handlers around its calls. */
  private findCatches(thrown: NodeId): void {
    const { graph, lookups, variables, search } = this;
    const method = graph.method(thrown);
    if (thrown !== graph.afterParameters(method, AfterParameters.Thrown)) return;
    search.each(lookups.statements(Table.Callers, method), (call) => {
      whenCalls(search, call, method, () =>
        this.eachHandler(call, (handler) => handler.takeFrom(variables.of(thrown))),
      );
    });
  }

  private eachHandler(statement: NodeId, visit: (handler: Cell) => void): void {
    const { graph } = this;
    const isHandler = (node: NodeId): boolean => graph.kind(node) === NodeKind.Catch && this.covers(node, statement);
    for (const handler of graph.nodesOf(graph.method(statement), isHandler)) visit(this.variables.of(handler));
  }

  private covers(handler: NodeId, statement: NodeId): boolean {
    const { graph } = this;
    return graph.offset(statement) >= graph.offset(handler) && graph.offset(statement) < graph.rangeEnd(handler);
  }
}
