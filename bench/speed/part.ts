import type { PeerName } from '../peers/peer.js';
import type { Program } from '../programs.js';
import type { Results } from './results.js';

export interface Bench {
  readonly programs: readonly Program[];
  readonly peers: readonly PeerName[];
  /** For each run of a peer, and of devirt's whole-program analysis. */
  readonly limitSeconds: number;
  readonly results: Results;
  /** For a measurement that is too slow for every program: these, unless the user has chosen. */
  few(names: readonly string[]): readonly Program[];
}

/** One section of the performance page. */
export interface Part {
  measure(bench: Bench): Promise<void>;
  tables(bench: Bench): string[];
}
