import { escapesAtBirth } from '../program/escape.js';
import type { NodeId } from '../program/graph.js';
import { NO_TYPE, type TypeId } from '../program/symbols.js';
import type { Context } from './contexts/contexts.js';
import type { Escapes } from './escapes.js';
import type { Cell, FlowGraph } from './flow-graph.js';
import type { Heap } from './heap.js';
import type { Program } from './program.js';

/** Where objects enter the flow graph. They do so at the next `settle`, since the heap numbers them in batches. */
export class Sources {
  /** For a type, a cell that holds its unknown objects. There may be more of those later. */
  private readonly unknown = new Map<TypeId, Cell>();
  private allocations: { site: NodeId; context: Context; into: Cell }[] = [];
  private readonly classes = new Set<TypeId>();
  private newClasses: TypeId[] = [];

  constructor(
    private readonly program: Program,
    private readonly heap: Heap,
    private readonly flow: FlowGraph,
    private readonly escapes: Escapes,
  ) {}

  /** From now on, an unknown object can be of exactly this class. */
  admit(type: TypeId): void {
    if (this.classes.size < this.classes.add(type).size) this.newClasses.push(type);
  }

  addUnknown(type: TypeId, into: Cell): void {
    if (type === NO_TYPE) return;
    let source = this.unknown.get(type);
    if (source === undefined) {
      this.unknown.set(type, (source = this.flow.newCell(type)));
      this.flow.add(source, this.heap.unknownOf(type));
    }
    this.flow.connect(source, into);
  }

  /** The instances of a missing class are unknown objects. */
  allocate(site: NodeId, context: Context, into: Cell): void {
    const { graph, lookups } = this.program;
    const type = graph.type(site);
    if (type === NO_TYPE || lookups.isMissing(type)) return this.addUnknown(type, into);
    if (!lookups.ancestry(type).isInstantiable) return;
    this.heap.want(site, context);
    this.allocations.push({ site, context, into });
  }

  settle(): void {
    const { program, heap, flow, escapes } = this;
    if (this.newClasses.length > 0) {
      heap.addUnknowns(this.newClasses);
      flow.add(escapes.outside, heap.unknowns);
      for (const [type, source] of this.unknown) flow.add(source, heap.unknownOf(type));
    }
    heap.addWanted((type, objects) => {
      if (escapesAtBirth(program.lookups, type)) flow.add(escapes.outside, objects);
    });
    for (const { site, context, into } of this.allocations) flow.add(into, heap.allocatedAt(site, context));
    this.newClasses = [];
    this.allocations = [];
  }
}
