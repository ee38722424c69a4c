import type { Analysis, Observer } from '../../demand/liveness/analysis.js';
import type { BlockId } from '../../demand/liveness/blocks.js';
import { type Context, obtain } from '../../demand/liveness/contexts.js';
import type { Work } from '../../demand/liveness/facts.js';
import type { Location } from '../../demand/liveness/heap.js';
import { NOTHING, type Pointees } from '../../demand/liveness/pointees.js';
import { isCall, NodeKind } from '../../fragment/fragment.js';
import type { NodeId } from '../../program/graph.js';
import { NO_TYPE } from '../../program/symbols.js';

/**
 * Seeds an analysis with the program's own uses, in each context that it enters. A pointer is used where it is
 * dispatched on, stored through, read through for a primitive, or handed to something that is not followed.
 */
export class Uses implements Observer {
  /** For each context, the blocks in which each local is read. */
  readonly reads = new Map<Context, Map<NodeId, Set<BlockId>>>();
  entries = 0;

  /** Without `hasLiveness`, every pointer counts as used at every point. */
  constructor(
    private readonly analysis: Analysis,
    private readonly hasLiveness: boolean,
  ) {}

  entered(context: Context): void {
    const { graph } = this.analysis.lookups;
    this.entries++;
    for (const node of graph.nodesOf(context.method, () => true))
      this.analysis.facts.add(() => this.use(context, node));
  }

  used(context: Context, value: NodeId, block: BlockId): void {
    const byValue = obtain(this.reads, context, () => new Map<NodeId, Set<BlockId>>());
    obtain(byValue, value, () => new Set()).add(block);
  }

  located(location: Location): void {
    this.touched(this.analysis.root, location);
  }

  touched(context: Context, location: Location): void {
    if (!this.hasLiveness) this.analysis.facts.add(() => this.everywhere(context, location), true);
  }

  private *everywhere(context: Context, location: Location): Work<Pointees> {
    const { heap, lookups } = this.analysis;
    for (const block of context.blocks.all()) yield void heap.onEntry(context, location, block);
    for (const writer of lookups.graph.nodesOf(context.method, (node) => location.writers.has(node)))
      heap.after(context, location, writer);
    return NOTHING;
  }

  private *use(context: Context, node: NodeId): Work<Pointees> {
    const { facts, locals, heap, calls, lookups } = this.analysis;
    const { graph } = lookups;
    const kind = graph.kind(node);
    let used = 0;
    if (isCall(kind)) {
      const link = calls.linkOf(context, node);
      facts.read(link.fact);
      if (link.isOpen) used = graph.operandCount(node);
    } else if (kind === NodeKind.PutField || (kind === NodeKind.GetField && graph.type(node) === NO_TYPE)) used = 1;
    else if (kind === NodeKind.GetElement || kind === NodeKind.PutElement || kind >= NodeKind.Throw)
      used = graph.operandCount(node);
    for (let position = 0; position < used; position++) locals.operand(context, node, position);
    if (this.hasLiveness) return NOTHING;
    if (kind !== NodeKind.Catch || graph.useCount(node) > 0) locals.value(context, node);
    const isStore = kind === NodeKind.PutField || kind === NodeKind.PutStatic;
    if (isStore && graph.type(graph.storedValue(node)) !== NO_TYPE) yield* heap.targetsOf(context, node);
    return NOTHING;
  }
}
