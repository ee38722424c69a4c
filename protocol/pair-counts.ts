import type { WholeProgramOptions } from './whole-program.js';

/** The buckets of the liveness paper's Tables 2 and 3. */
export const BUCKETS = ['0', '1-4', '5-8', '9+'] as const;

export type Buckets = Readonly<Record<(typeof BUCKETS)[number], number>>;

export interface PairCountParams extends Pick<WholeProgramOptions, 'memoryLimit'> {
  readonly main: string;
  /** With `false`, every pointer is live everywhere: the paper's FCPA. */
  readonly liveness?: boolean;
}

/** What a flow- and context-sensitive analysis of a whole program has computed. */
export interface PairCounts {
  readonly algorithm: 'liveness';
  readonly liveness: boolean;
  readonly main: string;
  /** The application's methods that it entered, and their calls and blocks. */
  readonly methods: number;
  readonly callSites: number;
  readonly blocks: number;
  /** Table 1: the distinct pairs of a pointer and a pointee, whatever the point and the context. */
  readonly uniquePairs: number;
  /** The pairs of each block, added up. */
  readonly blockPairs: number;
  /** Table 2. */
  readonly blocksByPairs: Buckets;
  /** The call strings that some pointer is live under. */
  readonly callStrings: number;
  /** Table 3. */
  readonly methodsByCallStrings: Buckets;
  readonly steps: number;
  readonly millis: number;
}
