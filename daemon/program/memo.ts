import type { Dependency } from './dependency.js';
import { type IntVector, touchPages } from './ints.js';

/** The look-ups whose results are remembered. */
export const enum Fact {
  Compatible,
  Resolved,
  Selected,
  Targets,
  Statements,
  Declared,
  Exposer,
  Visible,
  Escapes,
  Relatives,
}

/** A slot is one cache line. */
const enum Cell {
  Epoch,
  First,
  Second,
  Count,
  Dependencies,
  Size = 16,
}

const FACT_BITS = 4;
const MAX_DEPENDENCIES = Cell.Size - Cell.Dependencies;

/**
 * The latest results of look-ups, each with the rows that it read, until the world changes. Going through the tables
 * again would mean a miss of the processor's cache at each of several objects. A new result takes an old one's slot.
 */
export class Memo {
  private cells = new Int32Array(256 * Cell.Size);
  private values: unknown[] = new Array<unknown>(256).fill(undefined);
  private epoch = 1;

  reserve(slots: number): void {
    if (slots <= this.values.length) return;
    this.values = new Array<unknown>(2 ** Math.ceil(Math.log2(slots))).fill(undefined);
    this.cells = new Int32Array(this.values.length * Cell.Size);
    touchPages(this.cells);
  }

  clear(): void {
    this.epoch++;
  }

  slotOf(fact: Fact, first: number, second: number): number {
    const hash = Math.imul(first ^ Math.imul((second << FACT_BITS) | fact, 0x85ebca6b), 0x9e3779b1);
    return (hash ^ (hash >>> 15)) & (this.values.length - 1);
  }

  has(slot: number, fact: Fact, first: number, second: number): boolean {
    const { cells } = this;
    const at = slot * Cell.Size;
    return (
      cells[at + Cell.First] === first &&
      cells[at + Cell.Second] === ((second << FACT_BITS) | fact) &&
      cells[at + Cell.Epoch] === this.epoch
    );
  }

  value(slot: number): unknown {
    return this.values[slot];
  }

  dependencyCount(slot: number): number {
    return this.cells[slot * Cell.Size + Cell.Count];
  }

  dependency(slot: number, index: number): Dependency {
    return this.cells[slot * Cell.Size + Cell.Dependencies + index] as Dependency;
  }

  /** The result's rows are those of `trail` from `start` on. A result with too many is not kept. */
  keep(fact: Fact, first: number, second: number, value: unknown, trail: IntVector<Dependency>, start: number): void {
    const { cells } = this;
    const slot = this.slotOf(fact, first, second);
    const at = slot * Cell.Size;
    const rows = at + Cell.Dependencies;
    let count = 0;
    cells[at + Cell.Epoch] = 0;
    for (let index = start; index < trail.length; index++) {
      let known = 0;
      while (known < count && cells[rows + known] !== trail.at(index)) known++;
      if (known === MAX_DEPENDENCIES) return;
      if (known === count) cells[rows + count++] = trail.at(index);
    }
    cells[at + Cell.Epoch] = this.epoch;
    cells[at + Cell.First] = first;
    cells[at + Cell.Second] = (second << FACT_BITS) | fact;
    cells[at + Cell.Count] = count;
    this.values[slot] = value;
  }
}
