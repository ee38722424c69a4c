import type { PeerName } from '../peers/peer.js';
import type { Program } from '../programs.js';
import type { Results } from './results.js';

export interface Bench {
  readonly programs: readonly Program[];
  /** Those on which the slowest measurements are made too. */
  readonly principal: readonly Program[];
  readonly peers: readonly PeerName[];
  readonly results: Results;
}

/** One section of the performance page. */
export interface Part {
  measure(bench: Bench): Promise<void>;
  tables(bench: Bench): string[];
}
