import { WHOLE_PROGRAM_ALGORITHMS } from './whole-program.js';

/** The rungs of the ladder, lowest first. */
export const RUNGS = ['hierarchy', 'regular', 'refined', 'context', 'liveness'] as const;
/** Those that search on demand, within a budget, and guard their answers. */
export const DEMAND_ALGORITHMS = ['auto', ...RUNGS, 'full-fs'] as const;
export const ALGORITHMS = [...DEMAND_ALGORITHMS, ...WHOLE_PROGRAM_ALGORITHMS] as const;

export type Algorithm = (typeof ALGORITHMS)[number];
export type Proof = Exclude<Algorithm, 'auto'>;

/** What every answer has. */
export interface AnswerBase {
  /** Why the verdict is `unknown`. The client library says `invalidated` if a guard broke before its batch ended. */
  readonly reason?: 'budget' | 'missing-class' | 'invalidated';
  /** The algorithm that proved it. */
  readonly proof?: Proof;
  /** The nodes that the search took from its worklist. */
  readonly steps: number;
  readonly micros: number;
  /** Present on every answer that an optimiser can act on. */
  readonly guard?: number;
  /** The missing classes that the search met. */
  readonly missing?: readonly string[];
  readonly cached?: boolean;
  /** The calls of the inlining context that was asked about, innermost first. The answer holds in no other. */
  readonly inlinedInto?: readonly string[];
}

export interface Target {
  readonly method: string;
  /** The `invokedynamic` site that made the receiver, if the call runs a lambda's own method. */
  readonly lambda?: string;
}

export interface CallAnswer extends AnswerBase {
  readonly site: string;
  readonly verdict: 'monomorphic' | 'unreached' | 'polymorphic' | 'unknown';
  /** Present only if it is the complete list. */
  readonly targets?: readonly Target[];
  /** The method that the instruction names. */
  readonly callee: string;
  /** `Cart.java:42`, if the class file says. */
  readonly source?: string;
}

export interface AliasAnswer extends AnswerBase {
  readonly a: string;
  readonly b: string;
  /** For a pair of accesses, the field that both touch. */
  readonly field?: string;
  readonly verdict: 'no-alias' | 'may-alias' | 'must-alias' | 'unknown';
  readonly sourceA?: string;
  readonly sourceB?: string;
}

/** Why an object is not known by its allocation. */
export type UnknownCause =
  | 'declared-type'
  /** A whole-program analysis keeps no origins. */
  | 'untraced'
  | 'constant'
  | 'native'
  | 'bootstrap'
  | 'exposed'
  | 'unwritten-field'
  | 'array-element'
  | 'exception'
  | 'generated-class'
  | 'missing-class';

export interface ObjectAnswer {
  /** The exact class of an allocation. An unknown object may have any loaded subtype of this type. */
  readonly type: string;
  /** The allocation's site. Absent for an unknown object. */
  readonly allocation?: string;
  readonly unknown?: UnknownCause;
  readonly source?: string;
}

export interface PointsToAnswer extends AnswerBase {
  readonly variable: string;
  /** The site before which the variable has these objects, if one was asked about. */
  readonly at?: string;
  readonly verdict: 'complete' | 'unknown';
  readonly objects?: readonly ObjectAnswer[];
}

export type Answer = CallAnswer | AliasAnswer | PointsToAnswer;
