import { NodeKind } from '../fragment/fragment.js';
import type { NodeId } from '../program/graph.js';
import type { MemberId, TypeId } from '../program/symbols.js';
import type { Constraints } from './constraints.js';
import type { Cell } from './flow-graph.js';
import type { SetId } from './sets.js';
import { Slots } from './slots.js';

/** The loads, or the stores, of one field that have one base type. `mayMatch` treats them all alike. */
interface Group {
  readonly example: NodeId;
  /** Joins the accesses whose base holds an unknown object. In a field-based analysis, all of them. */
  readonly unknown: Cell;
  /** Joins those whose base holds an unknown or an escaped object. */
  readonly outside: Cell;
}

interface Field {
  /** The objects that fit the field's type. */
  readonly filter: SetId;
  readonly staticCell: Cell;
  readonly loads: Map<TypeId, Group>;
  readonly stores: Map<TypeId, Group>;
}

/** Loads and stores of fields. The cells are arguments, since an inlined accessor uses its node with a caller's. */
export class Fields {
  private readonly fields = new Map<MemberId, Field>();
  private readonly slots: Slots;

  constructor(
    private readonly constraints: Constraints,
    private readonly isFieldBased: boolean,
  ) {
    this.slots = new Slots(constraints.heap, constraints.flow, (_, member) => this.field(member as MemberId).filter);
  }

  load(load: NodeId, base: Cell, into: Cell): void {
    const { program, heap, flow } = this.constraints;
    for (const field of program.fieldsOf(load)) {
      if (program.opennessOf(field).yieldsUnknown) flow.add(into, heap.unknownOf(program.graph.type(load)));
      if (field.isMissing) continue;
      const { member } = field;
      if (program.graph.kind(load) === NodeKind.GetStatic) {
        flow.connect(this.field(member).staticCell, into);
      } else {
        const read = (bases: SetId): void => this.slots.read(bases, member, into);
        this.match(load, member, this.basesOf(load, base), read, (group) => flow.connect(group, into));
      }
    }
  }

  store(store: NodeId, base: Cell, value: Cell): void {
    const { program, flow, escapes } = this.constraints;
    const isStatic = program.graph.kind(store) === NodeKind.PutStatic;
    for (const field of program.fieldsOf(store)) {
      if (program.opennessOf(field).leaks) escapes.leak(value);
      if (field.isMissing) continue;
      const { member } = field;
      if (isStatic) {
        flow.connect(value, this.field(member).staticCell);
      } else {
        const write = (bases: SetId): void => this.slots.write(bases, member, value);
        this.match(store, member, this.basesOf(store, base), write, (group) => flow.connect(value, group));
        escapes.whenUnknownOrEscaped(this.basesOf(store, base), () => escapes.leak(value));
      }
    }
  }

  private basesOf(access: NodeId, base: Cell): Cell {
    const { program, heap, flow } = this.constraints;
    return flow.narrow(base, heap.filter(program.namedClass(access)));
  }

  /** An access meets others in the slots of the allocations that it goes to, and in its group for all else. */
  private match(
    access: NodeId,
    member: MemberId,
    bases: Cell,
    reach: (allocations: SetId) => void,
    join: (group: Cell) => void,
  ): void {
    const { sets, heap, flow, escapes } = this.constraints;
    if (this.isFieldBased) return join(this.groupOf(access, member).unknown);
    flow.watch(bases, (added) => reach(sets.difference(added, heap.unknowns)));
    escapes.whenUnknown(bases, () => join(this.groupOf(access, member).unknown));
    escapes.whenUnknownOrEscaped(bases, () => join(this.groupOf(access, member).outside));
  }

  private groupOf(access: NodeId, member: MemberId): Group {
    const { flow, program } = this.constraints;
    const { lookups, graph } = program;
    const { filter, loads, stores } = this.field(member);
    const isLoad = graph.kind(access) === NodeKind.GetField;
    const [own, others] = isLoad ? [loads, stores] : [stores, loads];
    const baseType = lookups.baseType(access);
    const known = own.get(baseType);
    if (known) return known;
    const unknown = flow.newCell(filter);
    const group = { example: access, unknown, outside: this.isFieldBased ? unknown : flow.newCell(filter) };
    own.set(baseType, group);
    for (const other of others.values()) {
      const [load, store] = isLoad ? [group, other] : [other, group];
      if (!lookups.mayMatch(load.example, store.example)) continue;
      flow.connect(store.unknown, load.outside);
      flow.connect(store.outside, load.unknown);
    }
    return group;
  }

  private field(member: MemberId): Field {
    let field = this.fields.get(member);
    if (!field) {
      const { program, heap, flow } = this.constraints;
      const { symbols } = program.lookups;
      const [, descriptor] = symbols.partsOf(member);
      const filter = heap.filter(
        symbols.types.intern(descriptor.startsWith('L') ? descriptor.slice(1, -1) : descriptor),
      );
      field = { filter, staticCell: flow.newCell(filter), loads: new Map(), stores: new Map() };
      this.fields.set(member, field);
    }
    return field;
  }
}
