import type { Filters } from './filters.js';
import type { Cell, FlowGraph } from './flow-graph.js';
import { EMPTY, type SetId, type SetTable } from './sets.js';

/** An access that does more once its base may be in the hands of code that is not modelled. */
export interface Exposable {
  readonly base: Cell;
  readonly isExposed: boolean;
  expose(): void;
}

/** What code that is not modelled can get at. */
export class Escapes {
  /** Holds the unknown objects and the allocations that escape. */
  readonly outside: Cell;
  /** The arguments of modelled calls. They need not escape, though unknown objects stand for them in the callee. */
  readonly lent: Cell;
  /** What `outside` held at the last `notify`. */
  private escaped = EMPTY;
  private waiting: Exposable[] = [];

  constructor(
    private readonly sets: SetTable,
    filters: Filters,
    private readonly flow: FlowGraph,
  ) {
    this.outside = flow.newCell(filters.any);
    this.lent = flow.newCell(filters.any);
  }

  leak(cell: Cell): void {
    this.flow.connect(cell, this.outside);
  }

  /** To be called with each addition to an access's bases. It is exposed as soon as one of them is outside. */
  check(access: Exposable, added: SetId, isFirst: boolean): void {
    if (access.isExposed) return;
    if (this.sets.overlaps(added, this.escaped)) access.expose();
    else if (isFirst) this.waiting.push(access);
  }

  notify(): void {
    const { sets, flow } = this;
    const added = sets.difference(flow.objectsIn(this.outside), this.escaped);
    if (added === EMPTY) return;
    this.escaped = flow.objectsIn(this.outside);
    this.waiting = this.waiting.filter((access) => {
      if (!access.isExposed && sets.overlaps(flow.objectsIn(access.base), added)) access.expose();
      return !access.isExposed;
    });
  }
}
