import { Access } from '../classfile/access.js';
import { type MemberId, NO_TYPE } from '../program/symbols.js';
import type { Declaration } from '../program/unit.js';
import type { Constraints } from './constraints.js';
import { EMPTY, type SetId } from './sets.js';

/** A method, and the receivers that select it. */
export type Share = readonly [callee: Declaration, selecting: SetId];

interface Table {
  /** The method that every receiver selects, if it cannot be overridden. */
  readonly sealed: Declaration | undefined;
  /** The objects that have been looked at. */
  covered: SetId;
  readonly selecting: Map<Declaration, SetId>;
}

/** Dispatch for a whole set of receivers. An object is looked at once for each method reference. */
export class Receivers {
  private readonly tables = new Map<MemberId, Table>();

  constructor(private readonly constraints: Constraints) {}

  /** Each method that a virtual call runs on any of `receivers`, with those that select it. */
  split(member: MemberId, receivers: SetId): Share[] {
    if (receivers === EMPTY) return [];
    const { sets } = this.constraints;
    const table = this.tableOf(member);
    if (table.sealed) return [[table.sealed, receivers]];
    if (sets.size(receivers) <= table.selecting.size) return this.oneByOne(member, receivers);
    for (const [callee, selecting] of this.oneByOne(member, sets.difference(receivers, table.covered))) {
      table.selecting.set(callee, sets.union(table.selecting.get(callee) ?? EMPTY, selecting));
    }
    table.covered = sets.union(table.covered, receivers);
    const shares: Share[] = [];
    for (const [callee, selecting] of table.selecting) {
      const part = sets.intersection(receivers, selecting);
      if (part !== EMPTY) shares.push([callee, part]);
    }
    return shares;
  }

  private tableOf(member: MemberId): Table {
    let table = this.tables.get(member);
    if (!table) {
      const [method, rival] = this.constraints.program.lookups.resolve(member).items;
      const isSealed = !rival && method?.isSealed && !method.is(Access.Static) && !method.is(Access.Abstract);
      this.tables.set(
        member,
        (table = { sealed: isSealed ? method : undefined, covered: EMPTY, selecting: new Map() }),
      );
    }
    return table;
  }

  private oneByOne(member: MemberId, receivers: SetId): Share[] {
    const { program, sets, heap } = this.constraints;
    const byCallee = new Map<Declaration, number[]>();
    let type = NO_TYPE;
    let lists: number[][] = [];
    for (const object of heap.members(receivers)) {
      if (heap.typeOf(object) !== type) {
        lists = program.lookups.select((type = heap.typeOf(object)), member).items.map((callee) => {
          const list = byCallee.get(callee) ?? [];
          if (list.length === 0) byCallee.set(callee, list);
          return list;
        });
      }
      for (const list of lists) if (list.at(-1) !== object) list.push(object);
    }
    return [...byCallee].map(([callee, objects]) => [callee, sets.of(objects)]);
  }
}
