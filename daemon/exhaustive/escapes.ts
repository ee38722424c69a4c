import { escapesAtBirth } from '../program/escape.js';
import type { Cell, FlowGraph } from './flow-graph.js';
import type { Heap } from './heap.js';
import type { Program } from './program.js';
import type { SetId, SetTable } from './sets.js';

/** Actions that wait until a cell holds an object of a set that may grow. */
class Triggers {
  private readonly waiting = new Map<Cell, (() => void)[]>();

  constructor(
    private readonly sets: SetTable,
    private readonly flow: FlowGraph,
  ) {}

  add(cell: Cell, action: () => void): void {
    const actions = this.waiting.get(cell);
    if (actions) actions.push(action);
    else this.waiting.set(cell, [action]);
  }

  fire(objects: SetId): void {
    for (const [cell, actions] of this.waiting) {
      if (!this.sets.overlaps(this.flow.objectsIn(cell), objects)) continue;
      this.waiting.delete(cell);
      for (const action of actions) action();
    }
  }
}

/** What code that is not modelled can get at. */
export class Escapes {
  /** Holds the unknown objects and the allocations that escape. */
  readonly outside: Cell;
  /** The arguments of modelled calls. They need not escape, though unknown objects stand for them in the callee. */
  readonly lent: Cell;
  private readonly onUnknown: Triggers;
  private readonly onOutside: Triggers;

  constructor(
    program: Program,
    sets: SetTable,
    private readonly heap: Heap,
    private readonly flow: FlowGraph,
  ) {
    this.outside = flow.newCell(heap.everything);
    this.lent = flow.newCell(heap.everything);
    this.onUnknown = new Triggers(sets, flow);
    this.onOutside = new Triggers(sets, flow);
    const allocated = [...heap.classesOf(sets.difference(heap.everything, heap.unknowns))];
    flow.add(this.outside, heap.unknowns);
    flow.add(this.outside, heap.instancesOf(allocated.filter((type) => escapesAtBirth(program.lookups, type))));
  }

  leak(cell: Cell): void {
    this.flow.connect(cell, this.outside);
  }

  whenUnknown(cell: Cell, action: () => void): void {
    this.onUnknown.add(cell, action);
  }

  whenUnknownOrEscaped(cell: Cell, action: () => void): void {
    this.onOutside.add(cell, action);
  }

  notify(): void {
    this.onUnknown.fire(this.heap.unknowns);
    this.onOutside.fire(this.flow.objectsIn(this.outside));
  }
}
