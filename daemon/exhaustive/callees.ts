import { AfterParameters } from '../fragment/fragment.js';
import { getterLoad, setterStore } from '../program/accessors.js';
import { NO_NODE, type NodeId } from '../program/graph.js';
import { NO_TYPE } from '../program/symbols.js';
import type { Declaration } from '../program/unit.js';
import type { Constraints } from './constraints.js';
import { type Cell, NOWHERE } from './flow-graph.js';

/**
 * Some methods, seen as one callee. Thousands of calls can share thousands of targets, as those of `toString` do, and
 * each then needs edges to these cells only.
 */
export interface Callees {
  readonly methods: readonly Declaration[];
  readonly parameters: readonly Cell[];
  /** Without what getters return, since they are inlined. */
  readonly result: Cell;
  readonly thrown: Cell;
  /** The loads of the getters and the stores of the setters. */
  readonly accesses: readonly NodeId[];
  readonly hasOpaque: boolean;
}

/** Makes one `Callees` for each list of methods, which are reachable from then on. */
export class CalleeTable {
  private readonly known = new Map<string, Callees>();

  constructor(private readonly constraints: Constraints) {}

  of(call: NodeId, methods: readonly Declaration[]): Callees {
    const { graph, lookups } = this.constraints.program;
    const ids = methods.map((method) => (method.isMissing ? ~method.owner : method.firstNode));
    const key = `${lookups.symbols.selectorOf(graph.member(call))} ${ids.sort((a, b) => a - b).join()}`;
    let callees = this.known.get(key);
    if (!callees) this.known.set(key, (callees = this.join(call, methods)));
    return callees;
  }

  private join(call: NodeId, methods: readonly Declaration[]): Callees {
    const { program, heap, flow, frames } = this.constraints;
    const { graph, lookups } = program;
    const reached = methods.filter((method) => !method.isMissing).map((method) => frames.reach(method));
    const entered = reached.filter(({ method }) => !lookups.isOpaque(call, method));
    const junction = (nodes: readonly NodeId[], link: (cell: Cell, junction: Cell) => void): Cell => {
      const typed = nodes.filter((node) => graph.type(node) !== NO_TYPE);
      const cells = typed.map((node) => frames.reach(graph.method(node)).cell(node));
      if (cells.length <= 1) return cells[0] ?? NOWHERE;
      const isUniform = typed.every((node) => graph.type(node) === graph.type(typed[0]));
      const joined = flow.newCell(isUniform ? heap.filter(graph.type(typed[0])) : heap.everything);
      for (const cell of cells) link(cell, joined);
      return joined;
    };
    const bodies = entered.map(({ method }) => method);
    const entry = (position: number): Cell => {
      const parameters = bodies.map((method) => graph.parameter(method, position));
      return junction(parameters, (cell, joined) => flow.connect(joined, cell));
    };
    const exit = (from: readonly Declaration[], which: AfterParameters): Cell => {
      const nodes = from.map((method) => graph.afterParameters(method, which));
      return junction(nodes, (cell, joined) => flow.connect(cell, joined));
    };
    const notGetters = bodies.filter((method) => getterLoad(graph, method) === NO_NODE);
    const accesses = bodies.flatMap((method) => [getterLoad(graph, method), setterStore(graph, method)]);
    return {
      methods,
      parameters: Array.from({ length: bodies[0]?.parameterCount ?? 0 }, (_, position) => entry(position)),
      result: exit(notGetters, AfterParameters.Return),
      thrown: exit(bodies, AfterParameters.Thrown),
      accesses: accesses.filter((access) => access !== NO_NODE),
      hasOpaque: bodies.length < methods.length,
    };
  }
}
