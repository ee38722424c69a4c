import { setFlagsFromString } from 'node:v8';

/** How V8 has to run for a question to be answered within half a millisecond. */
const FLAGS = [
  // The young generation stays as small as it is, so that `Collector` has little to go through.
  '--semi-space-growth-factor=1',
  // That holds for workers too, so they start with all of theirs.
  '--min-semi-space-size=32',
  // Waking a helper thread takes longer than so small a collection.
  '--no-parallel-scavenge',
  '--no-concurrent-array-buffer-sweeping',
  // Code that has just been compiled runs about twice as fast as in the interpreter.
  '--always-sparkplug',
  '--expose-gc',
];

let isTuned = false;

/** The sooner in a process, the better. */
export function tuneV8(): void {
  if (!isTuned) for (const flag of FLAGS) setFlagsFromString(flag);
  isTuned = true;
}
