import type { MemberId, TypeId } from '../program/symbols.js';
import type { Declaration } from '../program/unit.js';
import type { Constraints } from './constraints.js';
import { EMPTY, type SetId } from './sets.js';

interface Table {
  /** The objects whose classes have been looked at. */
  covered: SetId;
  readonly selecting: Map<Declaration, SetId>;
}

/** Dispatch for a whole set of receivers. A class is looked at once for each method reference. */
export class Receivers {
  private readonly tables = new Map<MemberId, Table>();

  constructor(private readonly constraints: Constraints) {}

  /** Each method that a virtual call runs on any of `receivers`, with those that select it. */
  split(member: MemberId, receivers: SetId): [callee: Declaration, selecting: SetId][] {
    const parts: [Declaration, SetId][] = [];
    for (const [callee, selecting] of this.tableFor(member, receivers).selecting) {
      const part = this.constraints.sets.intersection(receivers, selecting);
      if (part !== EMPTY) parts.push([callee, part]);
    }
    return parts;
  }

  private tableFor(member: MemberId, receivers: SetId): Table {
    const { program, sets, heap } = this.constraints;
    let table = this.tables.get(member);
    if (!table) this.tables.set(member, (table = { covered: EMPTY, selecting: new Map() }));
    const uncovered = sets.difference(receivers, table.covered);
    if (uncovered === EMPTY) return table;
    const types = heap.classesOf(uncovered);
    const selectors = new Map<Declaration, TypeId[]>();
    for (const type of types) {
      for (const callee of program.lookups.select(type, member).items) {
        const known = selectors.get(callee);
        if (known) known.push(type);
        else selectors.set(callee, [type]);
      }
    }
    for (const [callee, classes] of selectors) {
      table.selecting.set(callee, sets.union(table.selecting.get(callee) ?? EMPTY, heap.instancesOf(classes)));
    }
    table.covered = sets.union(table.covered, heap.instancesOf(types));
    return table;
  }
}
