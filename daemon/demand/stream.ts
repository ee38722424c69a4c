import type { Search, Task } from './search.js';

/** What one goal finds and others wait for. A listener sees every item once, whenever it joins. */
export class Stream<T> {
  readonly items: T[] = [];
  private readonly listeners: Listener<T>[] = [];

  constructor(private readonly search: Search) {}

  add(item: T): void {
    this.items.push(item);
    for (const listener of this.listeners) listener.wake();
  }

  /** `handle` runs from the worklist, and is repeated if it stalls. */
  listen(handle: (item: T) => void): void {
    if (this.search.clock.stalled) return;
    const listener = new Listener(this.search, this.items, handle);
    this.listeners.push(listener);
    listener.wake();
  }
}

class Listener<T> implements Task {
  private seen = 0;
  private scheduled = false;

  constructor(
    private readonly search: Search,
    private readonly items: readonly T[],
    private readonly handle: (item: T) => void,
  ) {}

  wake(): void {
    if (this.scheduled || this.seen === this.items.length) return;
    this.scheduled = true;
    this.search.schedule(this);
  }

  run(): void {
    this.handle(this.items[this.seen]);
    if (this.search.clock.stalled) return;
    this.seen++;
    this.scheduled = false;
    this.wake();
  }
}
