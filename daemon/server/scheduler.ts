import type { Turn } from '../demand/clock.js';

/** Work that yields when its turn is over. It yields a promise to sleep until that settles. */
export type Job<T> = Generator<Promise<unknown> | void, T>;

/** Short enough that a question with a budget of 500 µs loses little of it behind another client's long one. */
const TURN_MILLIS = 0.1;

export interface Running {
  cancel(): void;
}

/** Shares the query thread among jobs, in turns, and lets the event loop in between any two. */
export class Scheduler {
  private readonly ready: (() => void)[] = [];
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
      this.turn.endsAt = performance.now() + TURN_MILLIS;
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
      else wait();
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

  /** No job gets another turn. */
  halt(): void {
    this.isHalted = true;
  }

  private enqueue(takeTurn: () => void): void {
    this.ready.push(takeTurn);
    this.arm();
  }

  private arm(): void {
    if (this.isArmed || this.ready.length === 0) return;
    this.isArmed = true;
    setImmediate(() => {
      this.isArmed = false;
      this.ready.shift()?.();
      this.arm();
    });
  }
}

/** `await`, for a job. */
export function* awaiting<T>(promise: Promise<T>): Job<T> {
  let outcome: PromiseSettledResult<T> | undefined;
  yield Promise.allSettled([promise]).then(([settled]) => (outcome = settled));
  if (outcome?.status !== 'fulfilled') throw outcome?.reason;
  return outcome.value;
}
