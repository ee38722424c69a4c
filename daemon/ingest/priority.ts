import { readdirSync } from 'node:fs';
import { getPriority, setPriority } from 'node:os';

// With as many busy threads as cores, the system would keep the query thread waiting for milliseconds. Only Linux has a
// priority for each thread.

const NICENESS = 15;
const NICEST = 19;

/** Has a thread of this process run only when the others leave room. 0 is the calling thread. */
export function giveWay(thread = 0): void {
  if (process.platform !== 'linux') return;
  try {
    setPriority(thread, Math.min(getPriority(process.pid) + NICENESS, NICEST));
  } catch {
    // The thread has ended, or a sandbox forbids it. Answers are then late more often.
  }
}

/** Before any worker has started, these are the threads on which V8 compiles and collects. */
export function otherThreads(): number[] {
  try {
    return readdirSync('/proc/self/task')
      .map(Number)
      .filter((thread) => thread !== process.pid);
  } catch {
    return [];
  }
}
