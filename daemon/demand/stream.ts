import type { Goal, Search, Task } from './search.js';

/** What one goal finds and others wait for. A listener sees every item once, whenever it joins. */
export class Stream<T> {
  readonly items: T[] = [];
  private readonly listeners: Listener<T>[] = [];

  /** `source` is woken for each new listener. */
  constructor(
    private readonly search: Search,
    private readonly source?: Goal,
  ) {}

  /** Whether some listener is still waiting for more. */
  get isWanted(): boolean {
    while (this.listeners.at(-1)?.isDone?.()) this.listeners.pop();
    return this.listeners.length > 0;
  }

  add(item: T): void {
    this.items.push(item);
    for (const listener of this.listeners) listener.wake();
  }

  /** `handle` runs from the worklist, and is repeated if it stalls. Once `isDone` holds, it must go on holding. */
  listen(handle: (item: T) => void, isDone?: () => boolean): void {
    if (this.search.clock.stalled) return;
    const listener = new Listener(this.search, this.items, handle, isDone);
    this.listeners.push(listener);
    listener.wake();
    if (this.source) this.search.wake(this.source);
  }
}

class Listener<T> implements Task {
  private seen = 0;
  private scheduled = false;

  constructor(
    private readonly search: Search,
    private readonly items: readonly T[],
    private readonly handle: (item: T) => void,
    readonly isDone: (() => boolean) | undefined,
  ) {}

  wake(): void {
    if (this.scheduled || this.seen === this.items.length) return;
    this.scheduled = true;
    this.search.schedule(this);
  }

  run(): void {
    if (this.isDone?.()) return;
    this.handle(this.items[this.seen]);
    if (this.search.clock.stalled) return;
    this.seen++;
    this.scheduled = false;
    this.wake();
  }
}
