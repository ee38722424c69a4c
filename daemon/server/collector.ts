import { getHeapSpaceStatistics } from 'node:v8';
import { collectYoung } from './v8-flags.js';

const WORK_BETWEEN_LOOKS_MILLIS = 0.3;

// How much of the young generation is in use. A pause grows with what survives, and has to fit into the smallest budget.
const WANTED_BYTES = 300_000;
/** Until then it waits for a moment with no search under way, whose objects would have to be copied. */
const PRESSING_BYTES = 600_000;
/** From then on, putting it off again would only make the pause longer. */
const OVERDUE_BYTES = 1_500_000;

const LONGEST_PAUSE_MILLIS = 0.45;

/** Collects the young generation at moments when no budget is near its end. V8 would do it in the middle of a search. */
export class Collector {
  private workMillis = 0;
  private youngBytes = 0;

  worked(millis: number): void {
    if ((this.workMillis += millis) < WORK_BETWEEN_LOOKS_MILLIS) return;
    this.workMillis = 0;
    const young = getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space');
    this.youngBytes = young?.space_used_size ?? 0;
  }

  get isWanted(): boolean {
    return this.youngBytes >= WANTED_BYTES;
  }

  /** `spareMillis` is how long it is until the first waiting job is due. Returns whether it did collect. */
  collectWithin(spareMillis: number): boolean {
    if (spareMillis !== Infinity && this.youngBytes < PRESSING_BYTES) return false;
    if (spareMillis < LONGEST_PAUSE_MILLIS && this.youngBytes < OVERDUE_BYTES) return false;
    this.workMillis = this.youngBytes = 0;
    collectYoung();
    return true;
  }
}
