import type { Memory } from '../processes.js';

export const PEER_TITLES = {
  'wala-demand': 'WALA demand, field-based',
  'wala-tuned': 'WALA demand, tuned',
  'wala-01cfa': 'WALA 0-1-CFA',
  'wala-serial': 'WALA 0-1-CFA, serial collector',
  spark: 'Soot SPARK',
  'tai-e': 'Tai-e',
} as const;

export type PeerName = keyof typeof PEER_TITLES;

export const PEER_NAMES = Object.keys(PEER_TITLES) as PeerName[];
export const WHOLE_PROGRAM_PEERS: readonly PeerName[] = ['wala-01cfa', 'wala-serial', 'spark', 'tai-e'];

/** What a tool says of one site. */
export interface Verdict {
  /** The method, `@`, and the bytecode offset. */
  readonly site: string;
  /** Absent unless it is the complete list. A lambda's own method is `lambda:` and its maker, or `lambda:?`. */
  readonly targets?: readonly string[];
  /** The time of a demand query. */
  readonly micros?: number;
}

/** One process of a peer. Its memory is taken after its last answer. */
export interface PeerRun extends Memory {
  /** From the start of the process. A whole-program analysis has its first answer when it has them all. */
  readonly firstAnswerMillis: number;
  readonly reachableMethods: number;
  /** The heap in use after a full collection. */
  readonly liveBytes: number;
  /** Whatever else its driver counts. */
  readonly counts: Readonly<Record<string, number>>;
  /** For the sites that were asked, in the methods that the peer finds reachable. */
  readonly verdicts: readonly Verdict[];
}
