import { NONE } from '../fragment/fragment.js';
import type { NodeId } from '../program/graph.js';
import { PairMap } from '../program/ints.js';
import type { Declaration } from '../program/unit.js';
import { type Context, type Contexts, NO_CONTEXT } from './contexts/contexts.js';
import type { Selection } from './contexts/selection.js';
import { type Cell, type FlowGraph, NOWHERE } from './flow-graph.js';
import { Layout } from './layout.js';
import type { Program } from './program.js';

/** A method in one context. Statements reach cells only through a frame. */
export class Frame {
  constructor(
    readonly layout: Layout,
    readonly context: Context,
    private readonly firstCell: Cell,
    /** The method's frame that was made before this one. */
    readonly previous: Frame | undefined,
  ) {}

  get method(): Declaration {
    return this.layout.method;
  }

  cell(node: NodeId): Cell {
    return this.layout.cell(node, this.firstCell);
  }

  parameter(position: number): Cell {
    const { method } = this;
    return position < method.parameterCount ? this.cell((method.firstNode + position) as NodeId) : NOWHERE;
  }
}

/** The reachable methods, in their contexts. */
export class Frames {
  /** In the order in which they were reached. */
  readonly all: Frame[] = [];
  private readonly layouts = new Map<Declaration, Layout>();
  private readonly latest = new Map<Declaration, Frame>();
  /** From a method's first node and a context to an index of `all`. */
  private readonly indexes = new PairMap();

  constructor(
    private readonly program: Program,
    private readonly flow: FlowGraph,
    private readonly contexts: Contexts,
    private readonly selection: Selection,
  ) {}

  get methods(): Declaration[] {
    return [...this.latest.keys()];
  }

  get methodCount(): number {
    return this.latest.size;
  }

  /** Whether a pre-analysis has chosen the variables that have contexts. */
  get isSelective(): boolean {
    return this.selection.variables !== undefined;
  }

  of(method: Declaration): Frame[] {
    const frames: Frame[] = [];
    for (let frame = this.latest.get(method); frame; frame = frame.previous) frames.push(frame);
    return frames;
  }

  layoutOf(method: Declaration): Layout {
    let layout = this.layouts.get(method);
    if (!layout) {
      layout = new Layout(this.program, this.flow, method, (node) => this.selection.variables?.has(node) ?? true);
      this.layouts.set(method, layout);
    }
    return layout;
  }

  /** A method of which no variable is selected has one frame, whatever calls it. */
  hasContexts(method: Declaration): boolean {
    return !this.isSelective || this.layoutOf(method).own.length > 0;
  }

  reach(method: Declaration, context: Context = NO_CONTEXT): Frame {
    const { flow, program } = this;
    const layout = this.layoutOf(method);
    const length = this.isSelective && layout.own.length === 0 ? 0 : this.selection.lengths?.get(method);
    if (length !== undefined) context = this.contexts.truncate(context, length);
    const known = this.indexes.get(method.firstNode, context, NONE);
    if (known !== NONE) return this.all[known];
    const frame = new Frame(layout, context, flow.cellCount as Cell, this.latest.get(method));
    for (const node of layout.own) flow.newCell(program.graph.type(node));
    this.latest.set(method, frame);
    this.indexes.set(method.firstNode, context, this.all.push(frame) - 1);
    return frame;
  }
}
