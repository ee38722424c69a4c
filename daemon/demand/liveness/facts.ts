import type { Listing } from '../../program/listing.js';
import type { Clock } from '../clock.js';
import { NOTHING, type Pointees, union } from './pointees.js';

/** It yields wherever its driver may look at the clock and the budget. */
export type Work<T> = Generator<void, T>;

/** What a look-up gives, once it has got through without a stall. */
export function* settled<T>(clock: Clock, lookUp: () => T): Work<T> {
  for (;;) {
    const result = lookUp();
    if (!clock.stalled) return result;
    yield;
    clock.stalled = false;
  }
}

/** All of a listing, or `undefined` if it has more than `limit` entries. */
export function* upTo<T>(clock: Clock, listing: Listing<T>, limit: number): Work<readonly T[] | undefined> {
  return (yield* settled(clock, () => listing.at(limit, clock))) === undefined ? listing.items : undefined;
}

/** The pairs of one pointer at one point. That a fact exists means that its pointer is strongly live there. */
export class Fact {
  value: Pointees = NOTHING;
  readonly readers = new Set<Fact>();
  isQueued = false;

  /** With `isLate`, it waits until the others are at rest. */
  constructor(
    readonly transfer: () => Work<Pointees>,
    readonly isLate = false,
  ) {}
}

/**
 * Solves liveness and points-to together. A transfer function reads the facts that it needs, which makes their pointers
 * live: that is the paper's `Ref`, going backwards. When one of them grows it runs again, so pairs go forwards.
 */
export class Facts {
  private readonly early: Fact[] = [];
  private readonly late: Fact[] = [];
  private current: Fact | undefined;

  constructor(private readonly clock: Clock) {}

  add(transfer: () => Work<Pointees>, isLate = false): Fact {
    const fact = new Fact(transfer, isLate);
    this.wake(fact);
    return fact;
  }

  read(fact: Fact): Pointees {
    if (this.current) fact.readers.add(this.current);
    return fact.value;
  }

  wake(fact: Fact): void {
    if (!fact.isQueued) (fact.isLate ? this.late : this.early).push(fact);
    fact.isQueued = true;
  }

  wakeReaders(fact: Fact): void {
    for (const reader of fact.readers) this.wake(reader);
  }

  /** Each run of a transfer function is a step. */
  *solve(): Work<void> {
    for (let fact; (fact = this.early.pop() ?? this.late.pop());) {
      yield;
      this.clock.steps++;
      fact.isQueued = false;
      this.current = fact;
      const value = union(fact.value, yield* fact.transfer());
      this.current = undefined;
      if (value === fact.value) continue;
      fact.value = value;
      this.wakeReaders(fact);
    }
  }
}
