import { type AnalysisOptions, heapOf } from '../../protocol/whole-program.js';
import { Contexts, INSENSITIVE, type Policy } from './contexts/contexts.js';
import { POLICIES } from './contexts/policies.js';
import type { Selection } from './contexts/selection.js';
import { Escapes } from './escapes.js';
import { Filters } from './filters.js';
import { FlowGraph } from './flow-graph.js';
import { Frames } from './frames.js';
import { Heap } from './heap.js';
import type { Program } from './program.js';
import { SetTable } from './sets.js';
import { Sources } from './sources.js';

/** The state of one analysis, to which the models of fields, elements and calls add. */
export class Constraints {
  readonly sets = new SetTable();
  readonly contexts = new Contexts();
  readonly policy: Policy;
  readonly filters: Filters;
  readonly heap: Heap;
  readonly flow: FlowGraph;
  readonly frames: Frames;
  readonly escapes: Escapes;
  readonly sources: Sources;

  constructor(
    readonly program: Program,
    options: AnalysisOptions,
    readonly selection: Selection,
    pulse: () => void,
  ) {
    this.policy = POLICIES[options.algorithm](this.contexts, program.graph);
    this.filters = new Filters(program, this.sets);
    this.heap = new Heap(program, this.sets, this.filters, heapOf(options) === 'merged');
    this.flow = new FlowGraph(this.sets, this.filters, pulse);
    this.frames = new Frames(
      program,
      this.flow,
      this.contexts,
      this.policy === INSENSITIVE ? { variables: new Set() } : selection,
    );
    this.escapes = new Escapes(this.sets, this.filters, this.flow);
    this.sources = new Sources(program, this.heap, this.flow, this.escapes);
  }
}
