import { runInNewContext } from 'node:vm';
import { tuneV8 } from './v8-flags.js';

type Collect = (options: { type: 'minor' }) => void;

/** Searches allocate well under the young generation's first megabyte in this time. */
const WORK_BETWEEN_COLLECTIONS_MILLIS = 1.5;
/** Until then it waits for a moment with no search under way, whose objects would have to be copied. */
const PATIENCE_MILLIS = 4;
/** Past this much work, putting it off again would only make the pause longer. */
const OVERDUE_MILLIS = 8;
const LONGEST_PAUSE_MILLIS = 0.45;

/**
 * Collects the young generation at moments when no budget is near its end. Left to itself, V8 would let it grow to
 * 16 MB and then stop some search for several milliseconds.
 */
export class Collector {
  private workMillis = 0;
  private readonly collect: Collect;

  constructor() {
    tuneV8();
    this.collect = runInNewContext('gc') as Collect;
  }

  worked(millis: number): void {
    this.workMillis += millis;
  }

  get isWanted(): boolean {
    return this.workMillis >= WORK_BETWEEN_COLLECTIONS_MILLIS;
  }

  /** `spareMillis` is how long it is until the first waiting job is due. Returns whether it did collect. */
  collectWithin(spareMillis: number): boolean {
    if (spareMillis !== Infinity && this.workMillis < PATIENCE_MILLIS) return false;
    if (spareMillis < LONGEST_PAUSE_MILLIS && this.workMillis < OVERDUE_MILLIS) return false;
    this.workMillis = 0;
    this.collect({ type: 'minor' });
    return true;
  }
}
