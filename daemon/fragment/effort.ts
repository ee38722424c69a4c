import { ClassFormatError } from '../classfile/cursor.js';

// A method of 64 KB can have thousands of blocks, and of locals, stack slots or handlers that each of them needs. So the
// size of a class is no bound on the time and memory that lowering takes. Each loop over such a product is counted.

/** In steps, of which each is about one look at an element of a list. */
export const enum Cost {
  /** Something small that is kept, such as an edge. */
  Link = 20,
  Node = 200,
}

/** A second or two, and a few hundred megabytes. The hardest class of JDK 17 takes about 1% of it. */
const MAX_STEPS = 1_000_000 * Cost.Node;

let left = Infinity;

export function withinEffort<T>(lower: () => T): T {
  left = MAX_STEPS;
  try {
    return lower();
  } finally {
    left = Infinity;
  }
}

export function spend(steps: number): void {
  if ((left -= steps) < 0) throw new ClassFormatError('the class is past the limit of work for one class');
}
