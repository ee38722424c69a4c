import type { AfterParameters } from '../fragment/fragment.js';
import { NO_NODE, type NodeId } from '../program/graph.js';
import type { Declaration } from '../program/unit.js';
import { type Cell, type FlowGraph, NOWHERE } from './flow-graph.js';
import type { Heap } from './heap.js';
import type { Program } from './program.js';

/** One analysed copy of a method: a cell for each of its nodes. Statements reach cells only through a frame. */
export class Frame {
  constructor(
    readonly method: Declaration,
    private readonly firstCell: Cell,
    readonly catches: readonly NodeId[],
  ) {}

  cell(node: NodeId): Cell {
    return node === NO_NODE ? NOWHERE : ((this.firstCell + node - this.method.firstNode) as Cell);
  }

  parameter(position: number): Cell {
    return position < this.method.parameterCount ? ((this.firstCell + position) as Cell) : NOWHERE;
  }

  afterParameters(which: AfterParameters): Cell {
    return (this.firstCell + this.method.parameterCount + which) as Cell;
  }
}

/** The reachable methods. Without contexts, a method has one frame. */
export class Frames {
  /** In the order in which they were reached. */
  readonly all: Frame[] = [];
  private readonly byMethod = new Map<Declaration, Frame>();

  constructor(
    private readonly program: Program,
    private readonly heap: Heap,
    private readonly flow: FlowGraph,
  ) {}

  find(method: Declaration): Frame | undefined {
    return this.byMethod.get(method);
  }

  reach(method: Declaration): Frame {
    let frame = this.byMethod.get(method);
    if (!frame) {
      const { graph } = this.program;
      const cells = graph
        .nodesOf(method, () => true)
        .map((node) => this.flow.newCell(this.heap.filter(graph.type(node))));
      this.byMethod.set(method, (frame = new Frame(method, cells[0], this.program.catchesIn(method))));
      this.all.push(frame);
    }
    return frame;
  }
}
