import type { Turn } from '../demand/clock.js';
import { Collector } from './collector.js';

/** Work that yields when its turn is over. It yields a promise to sleep until that settles. */
export type Job<T> = Generator<Promise<unknown> | void, T>;

/** Short enough that a question with a budget of 500 µs loses little of it behind another client's long one. */
const TURN_MILLIS = 0.06;

const IDLE_MILLIS = 5;
/** Reading and decoding a small request takes less than this. */
const POLL_MILLIS = 0.06;

export interface Running {
  cancel(): void;
}

interface Waiting {
  readonly takeTurn: () => void;
  readonly dueAt: number;
}

/**
 * Shares the query thread among jobs, in turns, and lets the event loop in between any two. They go round in order, but
 * one whose budget is about to end goes first.
 */
export class Scheduler {
  private readonly ready: Waiting[] = [];
  private readonly collector = new Collector();
  /** When a client's work last ended. */
  private workedAt = 0;
  /** The last stretch in which the thread did not look at its sockets, for other work than a reply. */
  private awayFrom = 0;
  private awayUntil = 0;
  private isArmed = false;
  private isBusy = false;
  private isHalted = false;

  constructor(private readonly turn: Turn) {}

  /** A new job gets its first turn at once, since most need no second. */
  start<T>(job: Job<T>, finish: (result: T) => void, fail: (error: unknown) => void): Running {
    let isCancelled = false;
    const takeTurn = (): void => {
      if (isCancelled || this.isHalted) return;
      let step: ReturnType<Job<T>['next']>;
      const startedAt = this.beginTurn();
      this.isBusy = true;
      try {
        step = job.next();
      } catch (error) {
        this.isBusy = false;
        return fail(error);
      }
      this.isBusy = false;
      if (step.done) finish(step.value);
      else if (step.value) step.value.then(wait, fail);
      else this.enqueue(takeTurn, this.turn.dueAt);
      this.worked(startedAt);
    };
    const wait = (): void => this.enqueue(takeTurn);
    if (this.isBusy) wait();
    else takeTurn();
    return {
      cancel: () => {
        isCancelled = true;
        // It may be the job that is running now.
        this.enqueue(() => job.return(undefined as T));
      },
    };
  }

  run<T>(job: Job<T>): Promise<T> {
    return new Promise((resolve, reject) => this.start(job, resolve, reject));
  }

  /** Makes a job of work that yields after every small piece. */
  *paced<T>(work: Generator<void, T>): Job<T> {
    for (;;) {
      const step = work.next();
      if (step.done) return step.value;
      if (performance.now() >= this.turn.endsAt) yield;
    }
  }

  /** Runs a job only while no client has wanted anything for a moment. A failure is left for a real question to meet. */
  whenIdle(job: Generator<void, void>): void {
    const attempt = (): void => {
      if (this.isHalted) return;
      const startedAt = this.beginTurn();
      const { workedAt } = this;
      if (startedAt - workedAt < IDLE_MILLIS || this.ready.length > 0)
        return void setTimeout(attempt, IDLE_MILLIS).unref();
      try {
        if (!job.next().done) setImmediate(attempt);
      } catch {
        return;
      }
      this.worked(startedAt);
      this.workedAt = workedAt;
      this.wasAway(startedAt);
    };
    setImmediate(attempt);
  }

  /** The earliest time at which a request that is being read now may have arrived. */
  arrival(): number {
    const now = performance.now();
    return now - this.awayUntil < POLL_MILLIS ? this.awayFrom : now;
  }

  /** To be called after any work for a client. */
  worked(startedAt: number): void {
    const { collector, ready } = this;
    const now = (this.workedAt = performance.now());
    collector.worked(now - startedAt);
    if (collector.isWanted && collector.collectWithin(Math.min(...ready.map(({ dueAt }) => dueAt)) - now)) {
      this.wasAway(ready.length > 0 ? startedAt : now);
    } else if (ready.length > 0) this.wasAway(startedAt);
  }

  /** No job gets another turn. */
  halt(): void {
    this.isHalted = true;
  }

  private beginTurn(): number {
    const now = performance.now();
    this.turn.endsAt = now + TURN_MILLIS;
    this.turn.dueAt = Infinity;
    return now;
  }

  private wasAway(from: number): void {
    this.awayFrom = from;
    this.awayUntil = performance.now();
  }

  private enqueue(takeTurn: () => void, dueAt = Infinity): void {
    this.ready.push({ takeTurn, dueAt });
    this.arm();
  }

  private arm(): void {
    if (this.isArmed || this.ready.length === 0) return;
    this.isArmed = true;
    setImmediate(this.next);
  }

  private readonly next = (): void => {
    const { ready } = this;
    let first = 0;
    for (let at = 0, soonest = performance.now() + TURN_MILLIS; at < ready.length; at++) {
      if (ready[at].dueAt < soonest) soonest = ready[(first = at)].dueAt;
    }
    this.isArmed = false;
    ready.splice(first, 1)[0].takeTurn();
    this.arm();
  };
}

/** `await`, for a job. */
export function* awaiting<T>(promise: Promise<T>): Job<T> {
  let outcome: PromiseSettledResult<T> | undefined;
  yield Promise.allSettled([promise]).then(([settled]) => (outcome = settled));
  if (outcome?.status !== 'fulfilled') throw outcome?.reason;
  return outcome.value;
}
