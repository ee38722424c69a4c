import { type HotMethods, Tally } from './tally.js';

/** Ranks the methods of sampled stacks by the samples on top of the stack, and then by the samples anywhere in it. */
export class Samples {
  private readonly counts = new Map<string, { self: number; total: number }>();

  /** `frames` holds only methods that have bytecode, innermost first. */
  add(frames: readonly string[], samples: number): void {
    // A recursive method counts once in each stack.
    for (const name of new Set(frames)) {
      const count = this.counts.get(name) ?? { self: 0, total: 0 };
      this.counts.set(name, count);
      count.total += samples;
      if (name === frames[0]) count.self += samples;
    }
  }

  result(format: string, skippedLines: number): HotMethods {
    const tally = new Tally();
    for (const [name, { self }] of [...this.counts].sort(([, a], [, b]) => b.total - a.total)) tally.note(name, self);
    return tally.result(format, skippedLines);
  }
}
