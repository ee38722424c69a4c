import type { DEMAND_ALGORITHMS } from '../../protocol/answers.js';
import type { AliasClient, CallClient, SetClient } from './clients.js';
import type { Inlining } from './context/inlining.js';
import type { Question } from './question.js';
import type { Search } from './search.js';

export interface Method {
  readonly algorithm: (typeof DEMAND_ALGORITHMS)[number];
  readonly maxTargets: number;
  /** Has `context` stop after this many passes, so that the flows of the last one can be read. */
  readonly passes?: number;
  /** In place of the effort that follows from the budget. */
  readonly effort?: number;
}

export type AnyClient = CallClient | AliasClient | SetClient;

/** How far the ladder got. Its client holds what the last rung found. */
export interface Outcome {
  readonly client: AnyClient;
  readonly rung: Rung;
  readonly end: 'proved' | 'refuted' | 'unresolved' | 'budget';
  /** A points-to set from a lower rung, because the budget ended on the way to a smaller one. */
  readonly isCutShort?: boolean;
  /** Refinement did not finish. The search has gone on since the client found its objects, so their states are void. */
  readonly gaveUpRefining?: boolean;
  /** In that case, a method that ends with flows which bear the answer out. */
  readonly retrace?: Method;
  /** What is proved of the pair is that it is one object. The client is then that of a lower rung, or empty. */
  readonly mustAlias?: boolean;
}

export type Rung = Exclude<Method['algorithm'], 'auto'>;

/** What the rungs of one climb share. */
export interface Attempt {
  readonly search: Search;
  readonly question: Question;
  readonly method: Method;
  readonly inlining: Inlining;
  /** Starts a traversal afresh. */
  readonly begin: () => AnyClient;
  /** How many passes `context` has finished. */
  passes: number;
}
