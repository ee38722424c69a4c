import { AfterParameters, isCall, NodeFlag, NodeKind } from '../../fragment/fragment.js';
import type { Graph, NodeId } from '../../program/graph.js';
import { NO_TYPE } from '../../program/symbols.js';
import type { Declaration } from '../../program/unit.js';
import type { CallGraph } from './call-graph.js';

/** The two middle states of the automata in the thesis's Figures 3.7 and 5.6, as bits. */
export const enum State {
  /** A value that came in through a parameter flows here. */
  Flows = 1,
  /** The inverse: what is here, or is stored into it, flows out through a parameter or the result. */
  Inverse = 2,
  Both = Flows | Inverse,
}

/** Where Turner and P3Ctx differ. */
export interface Rules {
  /** Whether a path can turn round at this allocation. */
  mayHaveContexts(allocation: NodeId): boolean;
  crossCall(flows: ValueFlows, call: NodeId): void;
}

/** Finds the nodes that lie on a flow into their method and out again. Those are reached in both states. */
export class ValueFlows {
  private readonly graph: Graph;
  private readonly states: Uint8Array;
  private hasChanged = false;

  constructor(
    private readonly calls: CallGraph,
    private readonly rules: Rules,
  ) {
    this.graph = calls.graph;
    this.states = new Uint8Array(this.graph.size);
    calls.summarise((method) => this.visit(method));
  }

  selected(): Set<NodeId> {
    const { calls, graph } = this;
    return new Set(calls.methods.flatMap((method) => graph.nodesOf(method, (node) => this.is(node, State.Both))));
  }

  is(node: NodeId, state: State): boolean {
    return (this.states[node] & state) === state;
  }

  reach(node: NodeId, state: State): void {
    if (this.graph.type(node) === NO_TYPE || this.is(node, state)) return;
    this.states[node] |= state;
    this.hasChanged = true;
  }

  /** An assignment, or a load from its base: the automata do not tell them apart. */
  assign(from: NodeId, to: NodeId): void {
    if (this.is(from, State.Flows)) this.reach(to, State.Flows);
    if (this.is(to, State.Inverse)) this.reach(from, State.Inverse);
  }

  /** Nor do they tell a store from its inverse. */
  store(value: NodeId, base: NodeId): void {
    if (this.is(value, State.Flows)) this.reach(base, State.Inverse);
    if (this.is(base, State.Flows)) this.reach(value, State.Inverse);
  }

  /** A call's arguments are stored into its receiver, and its result is loaded from there (Figures 3.5 and 5.3). */
  passThroughReceiver(call: NodeId): void {
    const { graph } = this;
    const receiver = graph.base(call);
    for (let at = 1; at < graph.operandCount(call); at++) this.store(graph.operand(call, at), receiver);
    this.assign(receiver, call);
  }

  /** A summary edge: what has entered a call comes back by its result if it gets to a callee's. */
  leaveByResult(call: NodeId, inCallees: ValueFlows): void {
    const { graph } = this;
    const returns = (callee: Declaration): boolean =>
      inCallees.is(graph.afterParameters(callee, AfterParameters.Return), State.Flows);
    if (!this.is(call, State.Flows) && this.calls.calleesOf(call).some(returns)) this.reach(call, State.Flows);
  }

  /** A summary edge: it comes back by each argument whose parameter a callee's flow leaves by. */
  leaveByArguments(call: NodeId, inCallees: ValueFlows): void {
    const { graph } = this;
    for (let at = 0; at < graph.operandCount(call); at++) {
      const operand = graph.operand(call, at);
      if (graph.type(operand) === NO_TYPE || this.is(operand, State.Inverse)) continue;
      if (this.calls.calleesOf(call).some((callee) => inCallees.is(graph.parameter(callee, at), State.Inverse)))
        this.reach(operand, State.Inverse);
    }
  }

  /** Returns whether its callers have more ways to leave it than before. */
  private visit(method: Declaration): boolean {
    const { graph } = this;
    const parameters = graph.nodesOf(method, (node) => graph.kind(node) === NodeKind.Parameter);
    const result = graph.afterParameters(method, AfterParameters.Return);
    const exits = (): number => [...parameters, result].filter((node) => this.is(node, State.Both)).length;
    const before = exits();
    for (const parameter of parameters) this.reach(parameter, State.Flows);
    this.reach(result, State.Inverse);
    do {
      this.hasChanged = false;
      for (let node = graph.firstNode(method); node < method.endNode; node++) this.step(node);
      for (let node = (method.endNode - 1) as NodeId; node >= method.firstNode; node--) this.step(node);
    } while (this.hasChanged);
    return exits() > before;
  }

  private step(node: NodeId): void {
    const { graph, rules } = this;
    const kind = graph.kind(node);
    if (kind === NodeKind.Allocation) {
      if (this.is(node, State.Inverse) && rules.mayHaveContexts(node)) this.reach(node, State.Flows);
    } else if (kind === NodeKind.Copy || kind === NodeKind.Return) {
      for (let at = 0; at < graph.operandCount(node); at++) this.assign(graph.operand(node, at), node);
    } else if (kind === NodeKind.GetField || kind === NodeKind.GetElement) {
      this.assign(graph.base(node), node);
    } else if (kind === NodeKind.PutField || kind === NodeKind.PutElement) {
      this.store(graph.storedValue(node), graph.base(node));
    } else if (isCall(kind) && !graph.has(node, NodeFlag.Modelled)) {
      rules.crossCall(this, node);
    }
  }
}
