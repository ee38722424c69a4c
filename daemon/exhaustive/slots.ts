import { NONE } from '../fragment/fragment.js';
import { PairMap } from '../program/ints.js';
import { type Cell, type FlowGraph, NOWHERE } from './flow-graph.js';
import type { Heap, ObjectId } from './heap.js';
import type { SetId } from './sets.js';

/**
 * One cell for each object and key, which is a field or the elements of an array. Many accesses have the same bases,
 * so each set of bases gets one junction, and an access needs one edge instead of one for each object.
 */
export class Slots {
  private readonly cells = new PairMap();
  private readonly readers = new PairMap();
  private readonly writers = new PairMap();

  constructor(
    private readonly heap: Heap,
    private readonly flow: FlowGraph,
    private readonly filterOf: (object: ObjectId, key: number) => SetId,
  ) {}

  of(object: ObjectId, key: number): Cell {
    let cell = this.cells.get(object, key, NONE) as Cell;
    if (cell === NONE) this.cells.set(object, key, (cell = this.flow.newCell(this.filterOf(object, key))));
    return cell;
  }

  read(bases: SetId, key: number, into: Cell): void {
    const junction = this.junction(this.readers, bases, key, (slot, joined) => this.flow.connect(slot, joined));
    this.flow.connect(junction, into);
  }

  write(bases: SetId, key: number, value: Cell): void {
    const junction = this.junction(this.writers, bases, key, (slot, joined) => this.flow.connect(joined, slot));
    this.flow.connect(value, junction);
  }

  private junction(known: PairMap, bases: SetId, key: number, join: (slot: Cell, junction: Cell) => void): Cell {
    let junction = known.get(bases, key, NONE) as Cell;
    if (junction !== NONE) return junction;
    const objects = this.heap.members(bases);
    const slots = objects.map((object) => this.of(object, key));
    if (slots.length <= 1) {
      junction = slots[0] ?? NOWHERE;
    } else {
      const filter = this.filterOf(objects[0], key);
      const isUniform = objects.every((object) => this.filterOf(object, key) === filter);
      junction = this.flow.newCell(isUniform ? filter : this.heap.everything);
      for (const slot of slots) join(slot, junction);
    }
    known.set(bases, key, junction);
    return junction;
  }
}
