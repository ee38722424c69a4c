import type { UnknownCause } from '../../protocol/answers.js';
import type { Exposer } from '../program/exposed.js';
import type { NodeId } from '../program/graph.js';
import type { Lookups } from '../program/lookups.js';
import type { TypeId } from '../program/symbols.js';
import type { Declaration } from '../program/unit.js';
import type { StateId } from './search.js';

/** An allocation, or an unknown object: any loaded subtype of its type. */
export interface AbstractObject {
  /** The allocation, or the node where the unknown object turns up. */
  readonly node: NodeId;
  readonly type: TypeId;
  readonly unknown: UnknownCause | undefined;
  /** Where the search found it. The parents of this state lead back to the question. */
  readonly state: StateId;
  readonly exposure?: { readonly member: Declaration; readonly by: Exposer };
  /** An unknown object of just this class, and none of its subclasses. */
  readonly isExact?: boolean;
  /** An unknown object that has failed `instanceof` for these types. */
  readonly isNot?: readonly TypeId[];
  /** Where `liveness` took it from the end of its path. */
  readonly onward?: Move;
}

/** The last of the statements that have moved an object. */
export interface Move {
  readonly kind: 'store' | 'load' | 'cast' | 'receiver' | 'argument' | 'return';
  readonly node: NodeId;
  /** For a call. */
  readonly callee?: Declaration;
  readonly previous?: Move;
}

/** Whether it stands for the subtypes of its type as well. */
export function isOpenEnded({ unknown, isExact }: AbstractObject): boolean {
  return unknown !== undefined && !isExact;
}

/** Whether their types let two objects be one, where at least one of them is unknown. */
export function mayBeSame(lookups: Lookups, a: AbstractObject, b: AbstractObject): boolean {
  if (isOpenEnded(a) && isOpenEnded(b)) return lookups.compatible(a.type, b.type);
  if (isOpenEnded(a)) return lookups.mayBeInstance(b.type, a.type);
  return isOpenEnded(b) ? lookups.mayBeInstance(a.type, b.type) : a.type === b.type;
}

/** What a client wants of one variable. */
export interface Interest {
  /** Called as each object is found. It is called again for the same object if it stalls. */
  admit(object: AbstractObject): void;
  /** Whether no object of this class or its subclasses could change the answer. */
  ignores?(bound: TypeId): boolean;
}

/** An algorithm, as a client sees it. */
export interface Solver {
  /** Finds the objects of type `filter` that a variable may hold. */
  ask(variable: NodeId, filter: TypeId, interest: Interest): void;
  /** Calls back if the allocation escapes. Without this, any allocation may be behind an unknown object. */
  whenEscaped?(allocation: AbstractObject, then: (escape: StateId) => void): void;
}
