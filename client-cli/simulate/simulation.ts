import type { Redundancy } from '../../protocol/redundancies.js';
import type { InliningSummary } from './inlining-summary.js';
import type { JitRecord } from './jit.js';

/** What happened in one run, whatever drove it. The summary and the report read nothing else. */
export interface Simulation {
  /** What `at` counts: milliseconds of the JVM's uptime, or classes loaded so far. */
  readonly clock: 'uptime' | 'loads';
  readonly loads: readonly { readonly at: number; readonly name: string }[];
  /** Classes that the program loaded and whose bytes the daemon does not have. */
  readonly missingClasses: readonly string[];
  /** Names of hot methods that matched no loaded method. */
  readonly unmatchedNames: readonly string[];
  /** The JIT that uses the chosen algorithm. */
  readonly analysis: JitRecord;
  /** The JIT that knows only the class hierarchy. */
  readonly baseline: JitRecord;
  /** In the code that stands at the end. */
  readonly redundancies?: readonly Redundancy[];
  /** From a third JIT, which is the first one with inlining. */
  readonly inlining?: InliningSummary;
}
