/** Tells long look-ups when to stop. */
export interface Pacer {
  /** Set when a look-up gave up half way. Whatever it returned then is to be ignored, and it is to be tried again. */
  stalled: boolean;
  isDue(): boolean;
}

/** Yields items, and `undefined` wherever it has done a bounded amount of work and found none. */
export type Source<T> = Iterator<T | undefined, void>;

/**
 * A list that is computed only as far as it is read, and keeps its progress when time runs out. A search that stops
 * at the second of 10,000 callers never reads the others from the store.
 */
export class Listing<T> {
  private constructor(
    /** The items so far. For a listing made by `of`, all of them. */
    public items: T[],
    private source: Source<T> | undefined,
  ) {}

  static of<T>(items: T[]): Listing<T> {
    // A copy has no spare room, which in most arrays is more than their content.
    return new Listing(items.slice(), undefined);
  }

  static from<T>(source: Source<T>): Listing<T> {
    return new Listing([], source);
  }

  /** Returns `undefined` past the end, and when it stalls. */
  at(index: number, pacer: Pacer): T | undefined {
    while (index >= this.items.length) {
      if (!this.source || pacer.stalled) return undefined;
      this.advance();
      if (index >= this.items.length && this.source && pacer.isDue()) pacer.stalled = true;
    }
    return this.items[index];
  }

  /** For the source of another listing. */
  *walk(): Generator<T | undefined, void> {
    for (let index = 0; index < this.items.length || this.source;) {
      if (index === this.items.length) this.advance();
      yield index < this.items.length ? this.items[index++] : undefined;
    }
  }

  private advance(): void {
    const source = this.source;
    // A generator that has thrown only says that it is done, which would pass for a complete list.
    this.source = BROKEN;
    const next = source?.next();
    this.source = next?.done ? undefined : source;
    if (next?.done) this.items = this.items.slice();
    else if (next?.value !== undefined) this.items.push(next.value);
  }
}

const BROKEN: Source<never> = {
  next() {
    throw new Error('an earlier read of these fragments from the store failed');
  },
};
