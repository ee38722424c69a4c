import { OBJECT } from '../classfile/descriptors.js';
import type { TypeId } from '../program/symbols.js';
import type { Constraints } from './constraints.js';
import type { Cell } from './flow-graph.js';
import type { ObjectId } from './heap.js';
import type { SetId } from './sets.js';
import { Slots } from './slots.js';

/** An array has one slot for all its elements. */
const ELEMENTS = 0;

/** Loads and stores of array elements. Outside code can write to any array that it gets hold of. */
export class Elements {
  private readonly slots: Slots;
  private readonly arrays: SetId;
  private readonly allocatedArrays: SetId;

  constructor(private readonly constraints: Constraints) {
    const { program, sets, heap, flow, escapes } = constraints;
    const elementType = (array: ObjectId): TypeId => program.lookups.ancestry(heap.typeOf(array)).element;
    this.slots = new Slots(heap, flow, (array) => heap.filter(elementType(array)));
    this.arrays = heap.filter(program.lookups.symbols.types.intern(`[L${OBJECT};`));
    this.allocatedArrays = sets.difference(this.arrays, heap.unknowns);
    flow.watch(escapes.outside, (added) => {
      for (const array of heap.members(sets.intersection(added, this.arrays))) {
        flow.add(this.slots.of(array, ELEMENTS), heap.unknownOf(elementType(array)));
      }
    });
  }

  load(base: Cell, into: Cell): void {
    const { sets, flow } = this.constraints;
    flow.watch(base, (added) => this.slots.read(sets.intersection(added, this.arrays), ELEMENTS, into));
  }

  store(base: Cell, value: Cell): void {
    const { sets, flow, escapes } = this.constraints;
    flow.watch(base, (added) => this.slots.write(sets.intersection(added, this.allocatedArrays), ELEMENTS, value));
    escapes.whenUnknownOrEscaped(base, () => escapes.leak(value));
  }
}
