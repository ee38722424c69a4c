import { type CellState, truthOf } from './cells.js';

/** What is true of each cell at each revision. A revision is entered before the daemon is asked to make it. */
export class Timeline {
  revision = 1;
  readonly states: CellState[];
  private readonly truths: { from: number; truth: string }[][];

  constructor(cells: number) {
    this.states = Array.from({ length: cells }, () => ({ kind: 'Book', hasGift: false }));
    this.truths = this.states.map((state, cell) => [{ from: 1, truth: truthOf(cell, state) }]);
  }

  advance(changes: readonly (readonly [cell: number, change: Partial<CellState>])[]): void {
    this.revision++;
    for (const [cell, change] of changes) {
      const truth = truthOf(cell, (this.states[cell] = { ...this.states[cell], ...change }));
      if (truth !== this.truths[cell].at(-1)?.truth) this.truths[cell].push({ from: this.revision, truth });
    }
  }

  truthAt(cell: number, revision: number): string | undefined {
    return this.truths[cell].findLast(({ from }) => from <= revision)?.truth;
  }

  /** The first revision after this one at which the truth is another. */
  nextChange(cell: number, revision: number): number {
    const truths = this.truths[cell];
    return truths[truths.findLastIndex(({ from }) => from <= revision) + 1]?.from ?? Infinity;
  }
}
