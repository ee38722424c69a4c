import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

// How V8 has to run for a question to be answered within half a millisecond.

const FLAGS = [
  // Waking a helper thread takes longer than so small a collection.
  '--no-parallel-scavenge',
  '--no-concurrent-array-buffer-sweeping',
  // Code that has just been compiled runs about twice as fast as in the interpreter.
  '--always-sparkplug',
  // After an idle spell, a question would have to wait for its code to be compiled again.
  '--no-flush-bytecode',
  // A quarter of the usual wait before a function is optimised. Later versions lack the flag, and have a quicker tier.
  ...(process.versions.v8.startsWith('11.3.') ? ['--interrupt-budget=16000'] : []),
  // Even a collection that finds nothing alive takes time for each page, so the young generation stays small.
  '--semi-space-growth-factor=1',
  // That holds for workers too, so they start with all of theirs.
  '--min-semi-space-size=32',
  '--expose-gc',
];

let collect: ((options: { type: 'minor' }) => void) | undefined;

/** After this V8 takes no saved bytecode, Node's own included. So it is for when the threads have loaded their code. */
export function tuneV8(): void {
  if (collect) return;
  for (const flag of FLAGS) setFlagsFromString(flag);
  collect = runInNewContext('gc') as typeof collect;
}

export function collectYoung(): void {
  collect?.({ type: 'minor' });
}
