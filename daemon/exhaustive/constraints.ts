import { Escapes } from './escapes.js';
import { FlowGraph } from './flow-graph.js';
import { Frames } from './frames.js';
import { Heap } from './heap.js';
import type { Program } from './program.js';
import { SetTable } from './sets.js';

/** The state of one analysis, to which the models of fields, elements and calls add. */
export class Constraints {
  readonly sets = new SetTable();
  readonly heap: Heap;
  readonly flow: FlowGraph;
  readonly frames: Frames;
  readonly escapes: Escapes;

  constructor(
    readonly program: Program,
    pulse: () => void,
  ) {
    this.heap = new Heap(program, this.sets);
    this.flow = new FlowGraph(this.sets, pulse);
    this.frames = new Frames(program, this.heap, this.flow);
    this.escapes = new Escapes(program, this.sets, this.heap, this.flow);
  }
}
