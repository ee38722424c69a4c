import type { Budget } from '../../protocol/budget.js';
import type { Pacer } from '../program/listing.js';

/** The running job's share of the thread, on the clock of `performance.now`. */
export interface Turn {
  endsAt: number;
  /** Set by a job that yields and has to run again by this time. */
  dueAt: number;
}

/**
 * A search stops this long before its budget ends. That leaves time for the item in hand, for the answer, and for one
 * pause of the garbage collector.
 */
const RESERVED_SHARE = 0.5;
const MAX_RESERVED_MICROS = 450;

/** A search's budget, and its share of the thread. */
export class Clock implements Pacer {
  stalled = false;
  steps = 0;
  private maxSteps = Infinity;
  /** Where a rung stops by its own choice, though the budget may go further. */
  allowance = Infinity;
  /** It was given a time budget of zero, as a question past its batch's deadline is. */
  hasNoTime = false;
  deadline = Infinity;

  constructor(private readonly turn: Turn) {}

  start(budget: Budget, startedAt: number): void {
    this.stalled = false;
    this.steps = 0;
    this.hasNoTime = budget.micros === 0;
    this.allowance = Infinity;
    this.maxSteps = budget.steps ?? Infinity;
    const { micros = Infinity } = budget;
    this.deadline = startedAt + (micros - Math.min(micros * RESERVED_SHARE, MAX_RESERVED_MICROS)) / 1000;
  }

  /** Whether the search must stop for now, or for good. */
  isDue(): boolean {
    return performance.now() >= Math.min(this.deadline, this.turn.endsAt);
  }

  get isOutOfTime(): boolean {
    return performance.now() >= this.deadline;
  }

  get isOutOfSteps(): boolean {
    return this.steps >= Math.min(this.maxSteps, this.allowance);
  }
}
