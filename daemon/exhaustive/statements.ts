import { AfterParameters, isCall, NodeKind } from '../fragment/fragment.js';
import { RAISED_BY_THE_JVM } from '../fragment/models/jvm.js';
import { setterStore } from '../program/accessors.js';
import { isVisibleOutside } from '../program/exposed.js';
import { NO_NODE, type NodeId } from '../program/graph.js';
import { NO_TYPE, type TypeId } from '../program/symbols.js';
import type { Calls } from './calls.js';
import type { Constraints } from './constraints.js';
import { NO_CONTEXT } from './contexts/contexts.js';
import { Elements } from './elements.js';
import type { Fields } from './fields.js';
import type { Cell } from './flow-graph.js';
import type { Frame } from './frames.js';
import type { Layout } from './layout.js';

/** Turns the statements of a frame into constraints: the rules of the thesis's Figure 2.4. */
export class Statements {
  private readonly elements: Elements;
  private readonly raised: Cell;
  /** The statements that each further frame of a method has to add again. */
  private readonly repeated = new Map<Layout, readonly NodeId[]>();

  constructor(
    private readonly constraints: Constraints,
    private readonly fields: Fields,
    private readonly calls: Calls,
  ) {
    const { program, filters, flow, sources } = constraints;
    this.raised = flow.newCell(filters.any);
    for (const name of RAISED_BY_THE_JVM) sources.addUnknown(program.lookups.symbols.types.intern(name), this.raised);
    this.elements = new Elements(constraints);
  }

  add(frame: Frame): void {
    const { program, flow, escapes, sources } = this.constraints;
    const { graph, lookups } = program;
    const { method } = frame;
    flow.tick();
    if (frame.previous && frame.context !== NO_CONTEXT) {
      for (const node of this.repeatedIn(frame.layout)) this.addStatement(frame, node);
      return;
    }
    // Code that is not modelled makes its calls in the empty context.
    const isOutermost = frame.context === NO_CONTEXT;
    const isExposed = isOutermost && program.isExposed(method);
    // The calls of a setter have their own copies of its store, so this one is left for callers from outside.
    const inlinedStore = isExposed ? NO_NODE : setterStore(graph, method);
    for (let node = graph.firstNode(method); node < method.endNode; node++) {
      if (graph.kind(node) !== NodeKind.Parameter) {
        if (node !== inlinedStore) this.addStatement(frame, node);
      } else if (isExposed) {
        sources.addUnknown(graph.type(node), frame.cell(node));
      }
    }
    const result = graph.afterParameters(method, AfterParameters.Return);
    if (isOutermost && graph.type(result) !== NO_TYPE && isVisibleOutside(lookups, method))
      escapes.leak(frame.cell(result));
  }

  private repeatedIn(layout: Layout): readonly NodeId[] {
    let nodes = this.repeated.get(layout);
    if (!nodes) {
      const { program, frames, policy } = this.constraints;
      const { graph } = program;
      const inlinedStore = setterStore(graph, layout.method);
      const handsContextOn = (node: NodeId): boolean =>
        frames.isSelective
          ? graph.kind(node) === NodeKind.CallStatic && policy.ofReceiver !== undefined
          : isCall(graph.kind(node));
      nodes = graph.nodesOf(layout.method, (node) => {
        if (graph.kind(node) === NodeKind.Parameter || node === inlinedStore) return false;
        return (
          layout.isOwn(node) || program.operandsOf(node).some((from) => layout.isOwn(from)) || handsContextOn(node)
        );
      });
      this.repeated.set(layout, nodes);
    }
    return nodes;
  }

  private addStatement(frame: Frame, node: NodeId): void {
    const { program, policy, selection, flow, escapes, sources } = this.constraints;
    const { graph } = program;
    const cell = frame.cell(node);
    const type = graph.type(node);
    const base = (): Cell => frame.cell(graph.base(node));
    switch (graph.kind(node)) {
      case NodeKind.Allocation: {
        const isSelected = selection.objects?.has(node) ?? true;
        return sources.allocate(node, isSelected ? policy.ofAllocation(frame.context) : NO_CONTEXT, cell);
      }
      case NodeKind.Unknown:
        return sources.addUnknown(type, cell);
      case NodeKind.Catch:
        return flow.connect(this.raised, cell);
      case NodeKind.Copy:
        for (const from of program.openlyCast(node)) this.castOpenly(frame.cell(from), type, cell);
        return program.operandsOf(node).forEach((from) => flow.connect(frame.cell(from), cell));
      case NodeKind.Return:
        return program.operandsOf(node).forEach((from) => flow.connect(frame.cell(from), cell));
      case NodeKind.GetField:
      case NodeKind.GetStatic:
        return type === NO_TYPE ? undefined : this.fields.load(node, base(), cell);
      case NodeKind.GetElement:
        return type === NO_TYPE ? undefined : this.elements.load(base(), cell);
      case NodeKind.PutField:
      case NodeKind.PutStatic:
      case NodeKind.PutElement:
        return this.addStore(frame, node);
      case NodeKind.Throw:
        for (const handler of program.handlersOf(node, frame.layout.catches)) flow.connect(base(), frame.cell(handler));
        return escapes.leak(base());
      case NodeKind.Escape:
        return program.operandsOf(node).forEach((value) => escapes.leak(frame.cell(value)));
      default:
        return this.calls.add(frame, node);
    }
  }

  /** What was unknown before a cast to an open type may be an instance of a missing class. */
  private castOpenly(from: Cell, type: TypeId, into: Cell): void {
    const { sets, heap, flow, sources } = this.constraints;
    flow.watch(from, { see: (added) => sets.overlaps(added, heap.unknowns) && sources.addUnknown(type, into) });
  }

  private addStore(frame: Frame, store: NodeId): void {
    const { graph } = this.constraints.program;
    const value = graph.storedValue(store);
    if (graph.type(value) === NO_TYPE) return;
    const base = frame.cell(graph.base(store));
    if (graph.kind(store) === NodeKind.PutElement) this.elements.store(base, frame.cell(value));
    else this.fields.store(store, base, frame.cell(value));
  }
}
