import { setFlagsFromString } from 'node:v8';

// How V8 has to run for a question to be answered within half a millisecond.

const FLAGS = [
  // Waking a helper thread takes longer than so small a collection.
  '--no-parallel-scavenge',
  '--no-concurrent-array-buffer-sweeping',
  // Code that has just been compiled runs about twice as fast as in the interpreter.
  '--always-sparkplug',
  // A quarter of the usual wait before a function is optimised. Later versions lack the flag, and have a quicker tier.
  ...(process.versions.v8.startsWith('11.3.') ? ['--interrupt-budget=16000'] : []),
  '--expose-gc',
];

/** Even a collection that finds nothing alive takes time for each page. It never shrinks again. */
export function keepYoungGenerationSmall(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
  // That holds for workers too, so they start with all of theirs.
  setFlagsFromString('--min-semi-space-size=32');
}

let isTuned = false;

/** The sooner in a process, the better. */
export function tuneV8(): void {
  if (isTuned) return;
  isTuned = true;
  keepYoungGenerationSmall();
  for (const flag of FLAGS) setFlagsFromString(flag);
}
