import { NodeKind } from '../fragment/fragment.js';
import { NO_NODE, type NodeId } from '../program/graph.js';
import { NO_TYPE } from '../program/symbols.js';
import type { Declaration } from '../program/unit.js';
import { type Cell, type FlowGraph, NOWHERE } from './flow-graph.js';
import type { Program } from './program.js';

/** Which variables of a method have a cell in each of its frames, and which have one cell that all frames share. */
export class Layout {
  /** The variables that have contexts. */
  readonly own: NodeId[] = [];
  readonly catches: NodeId[] = [];
  /** For each node, its shared cell, or the complement of its place in `own`. */
  private readonly places: number[] = [];

  constructor(
    { graph }: Program,
    flow: FlowGraph,
    readonly method: Declaration,
    isSelected: (variable: NodeId) => boolean,
  ) {
    for (let node = graph.firstNode(method); node < method.endNode; node++) {
      const type = graph.type(node);
      // Exceptions have no contexts, and neither do the ways that they take.
      const isCatch = graph.kind(node) === NodeKind.Catch;
      if (isCatch) this.catches.push(node);
      if (type === NO_TYPE) this.places.push(NOWHERE);
      else this.places.push(!isCatch && isSelected(node) ? ~(this.own.push(node) - 1) : flow.newCell(type));
    }
  }

  isOwn(node: NodeId): boolean {
    return node !== NO_NODE && this.places[node - this.method.firstNode] < 0;
  }

  sharedCell(node: NodeId): Cell {
    return this.places[node - this.method.firstNode] as Cell;
  }

  /** In the frame whose own cells begin at `firstCell`. */
  cell(node: NodeId, firstCell: Cell): Cell {
    if (node === NO_NODE) return NOWHERE;
    const place = this.places[node - this.method.firstNode];
    return (place < 0 ? firstCell + ~place : place) as Cell;
  }
}
