import type { AliasAnswer, Answer, CallAnswer, ObjectAnswer, Target } from './answers.js';

export interface Place {
  readonly site: string;
  readonly source?: string;
}

/** One move of an object. `member` is the field, or the method that is called or left. */
export interface Step extends Place {
  readonly kind: 'new' | 'unknown' | 'cast' | 'receiver' | 'argument' | 'return' | 'store' | 'load' | 'throw' | 'catch';
  readonly member?: string;
}

/** How one object gets from where it is made to the variable in question. */
export interface Flow {
  readonly object: ObjectAnswer;
  /** For a call, what the object selects. */
  readonly target?: Target;
  /** For a pair, which of the two it gets to. */
  readonly side?: 'a' | 'b';
  /** For an exposed member: the class or file that exposes it, or the rule that does. */
  readonly exposedBy?: string;
  /** For an element of an array that is not private: the last place at which the array is seen. */
  readonly escape?: Place;
  readonly steps: readonly Step[];
}

/** What a guard rests on. A change to any of these has the answer proved again. */
export interface Assumptions {
  /** Classes and interfaces that must get no subtype that matters. */
  readonly subtypesOf: readonly string[];
  readonly callersOf: readonly string[];
  readonly storesTo: readonly string[];
  readonly loadsOf: readonly string[];
  /** Classes that must not be loaded, because the search took them to have run no code, or found them missing. */
  readonly absent: readonly string[];
  /** Classes that must not be replaced or removed. */
  readonly read: readonly string[];
}

export interface Explanation<A extends Answer = CallAnswer | AliasAnswer> {
  /** It has no guard. `calls` and `alias` give those. */
  readonly answer: A;
  readonly flows: readonly Flow[];
  /** Targets that the hierarchy alone gave, so that there is no flow to them. */
  readonly declared: readonly Target[];
  /** Present if the answer is proved. */
  readonly assumptions?: Assumptions;
}
