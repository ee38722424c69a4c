import { AfterParameters, NodeKind } from '../fragment/fragment.js';
import { RAISED_BY_THE_JVM } from '../fragment/models/jvm.js';
import { setterStore } from '../program/accessors.js';
import { isVisibleOutside } from '../program/exposed.js';
import { NO_NODE, type NodeId } from '../program/graph.js';
import { NO_TYPE } from '../program/symbols.js';
import type { Calls } from './calls.js';
import type { Constraints } from './constraints.js';
import { Elements } from './elements.js';
import type { Fields } from './fields.js';
import type { Cell } from './flow-graph.js';
import type { Frame } from './frames.js';
import { EMPTY, type SetId } from './sets.js';

/** Turns the statements of a frame into constraints. */
export class Statements {
  private readonly elements: Elements;
  private readonly raised: SetId;

  constructor(
    private readonly constraints: Constraints,
    private readonly fields: Fields,
    private readonly calls: Calls,
  ) {
    const { program, sets, heap } = constraints;
    const raised = RAISED_BY_THE_JVM.map((name) => heap.unknownOf(program.lookups.symbols.types.intern(name)));
    this.raised = raised.reduce((all, objects) => sets.union(all, objects), EMPTY);
    this.elements = new Elements(constraints);
  }

  add(frame: Frame): void {
    const { program, heap, flow, escapes } = this.constraints;
    const { graph, lookups } = program;
    const { method } = frame;
    const isExposed = program.isExposed(method);
    // The calls of a setter have their own copies of its store, so this one is left for callers from outside.
    const inlinedStore = isExposed ? NO_NODE : setterStore(graph, method);
    for (let node = graph.firstNode(method); node < method.endNode; node++) {
      if (graph.kind(node) !== NodeKind.Parameter) {
        if (node !== inlinedStore) this.addStatement(frame, node);
      } else if (isExposed) {
        flow.add(frame.cell(node), heap.unknownOf(graph.type(node)));
      }
    }
    const result = graph.afterParameters(method, AfterParameters.Return);
    if (graph.type(result) !== NO_TYPE && isVisibleOutside(lookups, method)) escapes.leak(frame.cell(result));
  }

  private addStatement(frame: Frame, node: NodeId): void {
    const { program, heap, flow, escapes } = this.constraints;
    const { graph } = program;
    const cell = frame.cell(node);
    const type = graph.type(node);
    const base = (): Cell => frame.cell(graph.base(node));
    switch (graph.kind(node)) {
      case NodeKind.Allocation:
        return flow.add(cell, heap.allocatedAt(node));
      case NodeKind.Unknown:
        return flow.add(cell, heap.unknownOf(type));
      case NodeKind.Catch:
        return flow.add(cell, this.raised);
      case NodeKind.Copy:
        // What was unknown before a cast to an open type may be an instance of a missing class.
        for (const from of program.openlyCast(node)) {
          escapes.whenUnknown(frame.cell(from), () => flow.add(cell, heap.unknownOf(type)));
        }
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
        for (const handler of program.handlersOf(node, frame.catches)) flow.connect(base(), frame.cell(handler));
        return escapes.leak(base());
      case NodeKind.Escape:
        return program.operandsOf(node).forEach((value) => escapes.leak(frame.cell(value)));
      default:
        return this.calls.add(frame, node);
    }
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
