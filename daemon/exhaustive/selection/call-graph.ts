import { isCall, NodeFlag } from '../../fragment/fragment.js';
import type { Graph, NodeId } from '../../program/graph.js';
import type { Declaration } from '../../program/unit.js';
import type { Program } from '../program.js';
import type { Solution } from '../solution.js';

const NO_METHODS: readonly Declaration[] = [];

/** The edges of `andersen`'s call graph that values cross, for the pre-analyses that summarise methods. */
export class CallGraph {
  readonly program: Program;
  readonly graph: Graph;
  readonly methods: readonly Declaration[];
  private readonly callees = new Map<NodeId, readonly Declaration[]>();
  private readonly callers = new Map<Declaration, Declaration[]>();

  constructor(
    private readonly andersen: Solution,
    readonly pulse: () => void,
  ) {
    const { graph, lookups } = (this.program = andersen.program);
    this.graph = graph;
    this.methods = andersen.reachableMethods;
    for (const method of this.methods) this.callers.set(method, []);
    for (const method of this.methods) {
      for (const call of graph.nodesOf(method, (node) => isCall(graph.kind(node)))) {
        if (graph.has(call, NodeFlag.Modelled)) continue;
        const callees = [...andersen.calleesOf(call)].filter((callee) => !lookups.isOpaque(call, callee));
        this.callees.set(call, callees);
        for (const callee of callees) {
          const callers = this.callers.get(callee);
          if (callers?.at(-1) !== method) callers?.push(method);
        }
      }
      pulse();
    }
  }

  calleesOf(call: NodeId): readonly Declaration[] {
    return this.callees.get(call) ?? NO_METHODS;
  }

  /** Whether an allocation makes an object that could have heap contexts: one that is not unknown or merged by type. */
  hasOwnObject(allocation: NodeId): boolean {
    const { heap } = this.andersen.constraints;
    return heap.members(this.andersen.objectsAt(allocation)).some((object) => heap.hasOneSite(object));
  }

  /** Visits each method, and visits its callers again whenever `visit` says that its summary has changed. */
  summarise(visit: (method: Declaration) => boolean): void {
    const pending = new Set(this.methods.toReversed());
    for (const method of pending) {
      pending.delete(method);
      if (visit(method)) for (const caller of this.callers.get(method) ?? []) pending.add(caller);
      this.pulse();
    }
  }
}
