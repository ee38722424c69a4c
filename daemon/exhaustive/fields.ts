import { NodeKind } from '../fragment/fragment.js';
import type { NodeId } from '../program/graph.js';
import type { MemberId, TypeId } from '../program/symbols.js';
import type { Constraints } from './constraints.js';
import type { Exposable } from './escapes.js';
import type { Cell, Watcher } from './flow-graph.js';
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
  readonly type: TypeId;
  readonly staticCell: Cell;
  readonly loads: Map<TypeId, Group>;
  readonly stores: Map<TypeId, Group>;
}

/** An access meets others in the slots of the allocations that it goes to, and in its group for all else. */
class Access implements Watcher, Exposable {
  isExposed = false;
  private hasUnknownBase = false;

  /** `value` is what it loads into, or what it stores. */
  constructor(
    private readonly fields: Fields,
    private readonly node: NodeId,
    private readonly member: MemberId,
    readonly base: Cell,
    private readonly value: Cell,
  ) {}

  private get isLoad(): boolean {
    return this.fields.constraints.program.graph.kind(this.node) === NodeKind.GetField;
  }

  see(added: SetId, isFirst: boolean): void {
    const { slots, constraints, isFieldBased } = this.fields;
    const { sets, heap, escapes } = constraints;
    escapes.check(this, added, isFirst);
    if (isFieldBased) return;
    const allocations = sets.difference(added, heap.unknowns);
    if (this.isLoad) slots.read(allocations, this.member, this.value);
    else slots.write(allocations, this.member, this.value);
    if (this.hasUnknownBase || allocations === added) return;
    this.hasUnknownBase = true;
    this.join('unknown');
  }

  expose(): void {
    this.isExposed = true;
    if (!this.fields.isFieldBased) this.join('outside');
    if (!this.isLoad) this.fields.constraints.escapes.leak(this.value);
  }

  join(which: 'unknown' | 'outside'): void {
    const { flow } = this.fields.constraints;
    const group = this.fields.groupOf(this.node, this.member)[which];
    if (this.isLoad) flow.connect(group, this.value);
    else flow.connect(this.value, group);
  }
}

/** Loads and stores of fields. The cells are arguments, since an inlined accessor uses its node with a caller's. */
export class Fields {
  readonly slots: Slots;
  private readonly fields = new Map<MemberId, Field>();

  constructor(
    readonly constraints: Constraints,
    readonly isFieldBased: boolean,
  ) {
    this.slots = new Slots(constraints.sets, constraints.flow, (_, member) => this.field(member as MemberId).type);
  }

  load(load: NodeId, base: Cell, into: Cell): void {
    const { program, flow, sources } = this.constraints;
    for (const field of program.fieldsOf(load)) {
      if (program.opennessOf(field).yieldsUnknown) sources.addUnknown(program.graph.type(load), into);
      if (field.isMissing) continue;
      if (program.graph.kind(load) === NodeKind.GetStatic) flow.connect(this.field(field.member).staticCell, into);
      else this.addAccess(load, field.member, base, into);
    }
  }

  store(store: NodeId, base: Cell, value: Cell): void {
    const { program, flow, escapes } = this.constraints;
    for (const field of program.fieldsOf(store)) {
      if (program.opennessOf(field).leaks) escapes.leak(value);
      if (field.isMissing) continue;
      if (program.graph.kind(store) === NodeKind.PutStatic) flow.connect(value, this.field(field.member).staticCell);
      else this.addAccess(store, field.member, base, value);
    }
  }

  groupOf(access: NodeId, member: MemberId): Group {
    const { flow, program } = this.constraints;
    const { lookups, graph } = program;
    const { type, loads, stores } = this.field(member);
    const isLoad = graph.kind(access) === NodeKind.GetField;
    const [own, others] = isLoad ? [loads, stores] : [stores, loads];
    const baseType = lookups.baseType(access);
    const known = own.get(baseType);
    if (known) return known;
    const unknown = flow.newCell(type);
    const group = { example: access, unknown, outside: this.isFieldBased ? unknown : flow.newCell(type) };
    own.set(baseType, group);
    for (const other of others.values()) {
      const [load, store] = isLoad ? [group, other] : [other, group];
      if (!lookups.mayMatch(load.example, store.example)) continue;
      flow.connect(store.unknown, load.outside);
      flow.connect(store.outside, load.unknown);
    }
    return group;
  }

  private addAccess(node: NodeId, member: MemberId, base: Cell, value: Cell): void {
    const { program, flow } = this.constraints;
    const access = new Access(this, node, member, flow.narrow(base, program.namedClass(node)), value);
    if (this.isFieldBased) access.join('unknown');
    if (!this.isFieldBased || program.graph.kind(node) === NodeKind.PutField) flow.watch(access.base, access);
  }

  private field(member: MemberId): Field {
    let field = this.fields.get(member);
    if (!field) {
      const { program, flow } = this.constraints;
      const { symbols } = program.lookups;
      const [, descriptor] = symbols.partsOf(member);
      const type = symbols.types.intern(descriptor.startsWith('L') ? descriptor.slice(1, -1) : descriptor);
      field = { type, staticCell: flow.newCell(type), loads: new Map(), stores: new Map() };
      this.fields.set(member, field);
    }
    return field;
  }
}
