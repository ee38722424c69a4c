const LARGE = 2 ** 18;

/**
 * An array that will mostly stay unwritten. V8 would count all of an ordinary one as memory in use, and start a full
 * collection for it.
 */
export function untouchedInts(length: number): Int32Array {
  return length < LARGE ? new Int32Array(length) : new Int32Array(new SharedArrayBuffer(4 * length));
}

/** A search would otherwise meet a page fault, or two, at almost every look-up in a new hash table. */
export function touchPages(table: Int32Array): void {
  for (let at = 0; at < table.length; at += 1024) Atomics.or(table, at, 0);
}

/** A growable array of 32-bit integers, which may be branded ids. */
export class IntVector<T extends number = number> {
  length = 0;
  private values: Int32Array;

  constructor(capacity = 64) {
    this.values = new Int32Array(capacity);
  }

  at(index: number): T {
    return this.values[index] as T;
  }

  set(index: number, value: T): void {
    this.values[index] = value;
  }

  /** Returns the new value's index. */
  push(value: T): number {
    if (this.length === this.values.length) this.moveTo(new Int32Array(this.length * 2));
    this.values[this.length] = value;
    return this.length++;
  }

  /** Adds zeros until it has this length. */
  extendTo(length: number): void {
    if (length > this.values.length) this.moveTo(new Int32Array(length * 2));
    while (this.length < length) this.values[this.length++] = 0;
  }

  /** Growing copies everything, which no budget has time for. Room that is never written to takes no memory. */
  reserve(capacity: number): void {
    if (capacity > this.values.length) this.moveTo(untouchedInts(capacity));
  }

  toArray(): T[] {
    const copy: T[] = [];
    for (let index = 0; index < this.length; index++) copy.push(this.values[index] as T);
    return copy;
  }

  private moveTo(values: Int32Array): void {
    values.set(this.values.subarray(0, this.length));
    this.values = values;
  }
}

const enum Cell {
  Epoch,
  First,
  Second,
  Value,
  Size,
}

/** A hash table from a pair of integers to an integer. It is emptied in constant time. */
export class PairMap {
  private cells: Int32Array = new Int32Array(256 * Cell.Size);
  private epoch = 1;
  private size = 0;
  /** A map that gets emptied starts small again, which suits the processor's cache, and keeps its larger tables. */
  private readonly spares: Int32Array[] = [];

  get(first: number, second: number, absent: number): number {
    const at = this.find(first, second);
    return this.cells[at + Cell.Epoch] === this.epoch ? this.cells[at + Cell.Value] : absent;
  }

  /** Returns whether the pair is new. */
  set(first: number, second: number, value: number): boolean {
    const { cells } = this;
    const at = this.find(first, second);
    cells[at + Cell.Value] = value;
    if (cells[at + Cell.Epoch] === this.epoch) return false;
    cells[at + Cell.Epoch] = this.epoch;
    cells[at + Cell.First] = first;
    cells[at + Cell.Second] = second;
    if (++this.size * 2 * Cell.Size > cells.length) this.resize(cells.length * 2);
    return true;
  }

  reserve(pairs: number): void {
    const length = 2 ** Math.ceil(Math.log2(pairs * 2)) * Cell.Size;
    if (length <= this.cells.length) return;
    this.resize(length);
    touchPages(this.cells);
  }

  clear(): void {
    this.size = 0;
    if (this.spares.length === 0) this.spares.push(this.cells);
    this.cells = this.spares[0];
    if (++this.epoch < 2 ** 30) return;
    for (const spare of this.spares) spare.fill(0);
    this.epoch = 1;
  }

  private find(first: number, second: number): number {
    const { cells, epoch } = this;
    const mask = cells.length - 1;
    const hash = Math.imul(first ^ Math.imul(second, 0x85ebca6b), 0x9e3779b1);
    let at = ((hash ^ (hash >>> 15)) * Cell.Size) & mask;
    while (
      cells[at + Cell.Epoch] === epoch &&
      (cells[at + Cell.First] !== first || cells[at + Cell.Second] !== second)
    ) {
      at = (at + Cell.Size) & mask;
    }
    return at;
  }

  private resize(length: number): void {
    const old = this.cells;
    const spare = this.spares.find((table) => table.length === length);
    this.cells = spare ?? new Int32Array(length);
    if (!spare && this.spares.length > 0) this.spares.push(this.cells);
    this.size = 0;
    for (let at = 0; at < old.length; at += Cell.Size) {
      if (old[at + Cell.Epoch] === this.epoch)
        this.set(old[at + Cell.First], old[at + Cell.Second], old[at + Cell.Value]);
    }
  }
}

const PAGE_BITS = 12;
const PAGE_MASK = 2 ** PAGE_BITS - 1;

/** Rows of integers that come and go. It grows by a page at a time, and never copies. No row has the number 0. */
export class Rows<Column extends number> {
  private readonly pages: Int32Array[] = [];
  private used = 1;
  private lastFreed = 0;

  constructor(private readonly width: number) {}

  get(row: number, column: Column): number {
    return this.pages[row >> PAGE_BITS][(row & PAGE_MASK) * this.width + column];
  }

  set(row: number, column: Column, value: number): void {
    this.pages[row >> PAGE_BITS][(row & PAGE_MASK) * this.width + column] = value;
  }

  /** The new row's values are arbitrary. */
  allocate(): number {
    const row = this.lastFreed || this.used++;
    if (this.lastFreed) this.lastFreed = this.get(row, 0 as Column);
    else if (row >> PAGE_BITS === this.pages.length) this.pages.push(new Int32Array(this.width << PAGE_BITS));
    return row;
  }

  /** Overwrites the row's first column. */
  free(row: number): void {
    this.set(row, 0 as Column, this.lastFreed);
    this.lastFreed = row;
  }
}
