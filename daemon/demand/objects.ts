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
  /** For an element of an array that escapes: the state in which it does. */
  readonly escape?: StateId;
}

export function mayBeSame(lookups: Lookups, a: AbstractObject, b: AbstractObject): boolean {
  if (a.unknown && b.unknown) return lookups.compatible(a.type, b.type);
  if (a.unknown) return lookups.mayBeInstance(b.type, a.type);
  return b.unknown ? lookups.mayBeInstance(a.type, b.type) : a.node === b.node;
}
