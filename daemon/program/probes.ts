import type { Dependency } from './dependency.js';
import { IntVector, touchPages } from './ints.js';

const enum Cell {
  Key,
  List,
  Next,
  Size,
}

const MAX_AVERAGE_CHAIN = 8;

/** For each index key, the lists of statements that have looked under it, whether or not they found anything. */
export class Probes {
  /** Chains of cells. A link is the place just behind a cell, so that 0 ends the chain. */
  private heads = new Int32Array(64);
  private readonly cells = new IntVector();

  add(key: number, list: Dependency): void {
    const { cells } = this;
    for (let link = this.heads[key & (this.heads.length - 1)]; link !== 0; link = this.cell(link, Cell.Next)) {
      if (this.cell(link, Cell.Key) === key && this.cell(link, Cell.List) === list) return;
    }
    cells.push(key);
    cells.push(list);
    this.chain(cells.push(0) + 1);
    if (cells.length > this.heads.length * MAX_AVERAGE_CHAIN * Cell.Size) this.reserve(cells.length);
  }

  each(key: number, visit: (list: Dependency) => void): void {
    for (let link = this.heads[key & (this.heads.length - 1)]; link !== 0; link = this.cell(link, Cell.Next)) {
      if (this.cell(link, Cell.Key) === key) visit(this.cell(link, Cell.List) as Dependency);
    }
  }

  reserve(probes: number): void {
    if (probes <= this.heads.length) return;
    this.heads = new Int32Array(2 ** Math.ceil(Math.log2(probes)));
    touchPages(this.heads);
    this.cells.reserve(this.heads.length * MAX_AVERAGE_CHAIN * Cell.Size);
    for (let link = Cell.Size; link <= this.cells.length; link += Cell.Size) this.chain(link);
  }

  private chain(link: number): void {
    const bucket = this.cell(link, Cell.Key) & (this.heads.length - 1);
    this.cells.set(link - Cell.Size + Cell.Next, this.heads[bucket]);
    this.heads[bucket] = link;
  }

  private cell(link: number, cell: Cell): number {
    return this.cells.at(link - Cell.Size + cell);
  }
}
