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
  private readonly arrayType: TypeId;

  constructor(private readonly constraints: Constraints) {
    const { program, sets, heap, flow, escapes, sources } = constraints;
    const elementType = (array: ObjectId): TypeId => program.lookups.ancestry(heap.typeOf(array)).element;
    this.slots = new Slots(sets, flow, elementType);
    this.arrayType = program.lookups.symbols.types.intern(`[L${OBJECT};`);
    flow.watch(escapes.outside, {
      see: (added) => {
        for (const array of heap.members(this.arraysIn(added))) {
          sources.addUnknown(elementType(array), this.slots.of(array, ELEMENTS));
        }
      },
    });
  }

  load(base: Cell, into: Cell): void {
    this.constraints.flow.watch(base, { see: (added) => this.slots.read(this.arraysIn(added), ELEMENTS, into) });
  }

  store(base: Cell, value: Cell): void {
    const { sets, heap, flow, escapes } = this.constraints;
    const store = {
      base,
      isExposed: false,
      expose: (): void => {
        store.isExposed = true;
        escapes.leak(value);
      },
      see: (added: SetId, isFirst: boolean): void => {
        this.slots.write(sets.difference(this.arraysIn(added), heap.unknowns), ELEMENTS, value);
        escapes.check(store, added, isFirst);
      },
    };
    flow.watch(base, store);
  }

  private arraysIn(objects: SetId): SetId {
    return this.constraints.filters.restrict(objects, this.arrayType);
  }
}
