import type { Summary } from '../fragment/summary.js';

/** A folder, an archive or a single file, as it was when it was last read whole. */
export interface Source {
  readonly path: string;
  readonly classNames: readonly string[];
  /** Its service lists and reflection metadata, by location. */
  readonly metadata: ReadonlyMap<string, Summary>;
  /** Why some of its files could not be read. */
  readonly failures: readonly string[];
  /** What else a user should know, such as classes that occur twice. */
  readonly warnings: readonly string[];
  /** Lowers those of the classes that are not in the store yet. */
  prepare(names: readonly string[]): Promise<void>;
  /** After `prepare`. Absent for a class that cannot be read. */
  summaryOf(name: string): Summary | undefined;
  /** Whether the file that the class came from is still as it was. */
  isCurrent(name: string): boolean;
  close(): void;
}

export function withLastGood(problem: string, lastGood: object | undefined): string {
  return lastGood ? `${problem}. Its last good version stays in use.` : problem;
}
