import { AfterParameters, isCall, NodeKind } from '../../fragment/fragment.js';
import type { Graph, NodeId } from '../../program/graph.js';
import { NO_TYPE } from '../../program/symbols.js';
import type { Declaration } from '../../program/unit.js';
import type { CallGraph } from './call-graph.js';

/** Parameters of a method and its result, as bits. */
export type Exits = number;

const RESULT: Exits = 1;
/** Later parameters share its bit. */
const LAST_POSITION = 28;

export function exitAt(position: number): Exits {
  return 2 << Math.min(position, LAST_POSITION);
}

/**
 * Conch's two reachability analyses (the thesis's Figures 4.12 to 4.14). Instead of a path edge from each seed, a node
 * keeps the exits that it reaches in each state, so that one pass serves all the objects of a method.
 */
export class Leaks {
  private readonly graph: Graph;
  /** In state F: where the node's value goes. */
  private readonly forwards: Int32Array;
  /** In state B: where something goes that is stored into the node's value. */
  private readonly backwards: Int32Array;
  /** The parameters that the node's value is, or is loaded from. */
  private readonly origins: Int32Array;
  /** The methods that return an object of their own making. */
  private readonly factories = new Set<Declaration>();
  private hasChanged = false;

  constructor(private readonly calls: CallGraph) {
    this.graph = calls.graph;
    [this.forwards, this.backwards, this.origins] = [0, 0, 0].map(() => new Int32Array(this.graph.size));
    calls.summarise((method) => this.visit(method));
  }

  /** Observation 4.2: whether the object flows out of the method that allocates it. */
  leaks(allocation: NodeId): boolean {
    return this.forwards[allocation] !== 0;
  }

  /** The thesis's dps: the parameters that a variable depends on. */
  parametersBehind(node: NodeId): Exits {
    return this.origins[node] ?? 0;
  }

  private visit(method: Declaration): boolean {
    const { graph } = this;
    const result = graph.afterParameters(method, AfterParameters.Return);
    const summary = (): string =>
      `${this.forwards.subarray(method.firstNode, result).join()} ${this.origins[result]} ${this.factories.has(method)}`;
    const before = summary();
    this.add(this.forwards, result, RESULT);
    do {
      this.hasChanged = false;
      for (let node = graph.firstNode(method); node < method.endNode; node++) this.step(node);
      for (let node = (method.endNode - 1) as NodeId; node >= method.firstNode; node--) this.step(node);
    } while (this.hasChanged);
    return summary() !== before;
  }

  private step(node: NodeId): void {
    const { graph, forwards, backwards, origins } = this;
    const kind = graph.kind(node);
    if (kind === NodeKind.Parameter) {
      this.add(backwards, node, exitAt(graph.position(node)));
      this.add(origins, node, exitAt(graph.position(node)));
    } else if (kind === NodeKind.Allocation) {
      this.make(node);
    } else if (kind === NodeKind.Copy || kind === NodeKind.Return) {
      for (let at = 0; at < graph.operandCount(node); at++) {
        this.add(forwards, graph.operand(node, at), forwards[node]);
        this.load(graph.operand(node, at), node);
      }
    } else if (kind === NodeKind.GetField || kind === NodeKind.GetElement) {
      this.load(graph.base(node), node);
    } else if (kind === NodeKind.PutField || kind === NodeKind.PutElement) {
      this.add(forwards, graph.storedValue(node), backwards[graph.base(node)]);
    } else if (isCall(kind)) {
      for (const callee of this.calls.calleesOf(node)) this.cross(node, callee);
    }
  }

  /** The four kinds of summary edge in §4.4.2. */
  private cross(call: NodeId, callee: Declaration): void {
    const { graph, forwards, backwards } = this;
    const count = graph.operandCount(call);
    const returned = this.origins[graph.afterParameters(callee, AfterParameters.Return)];
    if (this.factories.has(callee)) this.make(call);
    for (let at = 0; at < count; at++) {
      const argument = graph.operand(call, at);
      const exits = forwards[graph.parameter(callee, at)];
      if (returned & exitAt(at)) this.load(argument, call);
      if (exits & RESULT) this.add(forwards, argument, forwards[call]);
      for (let other = 0; exits > RESULT && other < count; other++) {
        if (other !== at && exits & exitAt(other)) this.add(forwards, argument, backwards[graph.operand(call, other)]);
      }
    }
  }

  /** State H: what is stored into a new object goes wherever that object goes. */
  private make(node: NodeId): void {
    this.add(this.backwards, node, this.forwards[node]);
    if (this.forwards[node] & RESULT) this.factories.add(this.graph.method(node));
  }

  private load(from: NodeId, into: NodeId): void {
    this.add(this.backwards, into, this.backwards[from]);
    this.add(this.origins, into, this.origins[from]);
  }

  /** `exits` is undefined where it was read for a null operand. */
  private add(table: Int32Array, node: NodeId, exits: Exits = 0): void {
    if ((exits & ~table[node]) === 0 || this.graph.type(node) === NO_TYPE) return;
    table[node] |= exits;
    this.hasChanged = true;
  }
}
