import { NodeKind } from '../../fragment/fragment.js';
import type { NodeId } from '../../program/graph.js';
import type { Lookups } from '../../program/lookups.js';
import type { StateId } from '../search.js';
import type { Role } from './states.js';
import type { Traversal } from './traversal.js';

/** A state of one traversal that takes the findings of another. */
export interface Subscription {
  readonly source: Traversal;
  readonly taker: Traversal;
  /** Its place among the taker's. */
  readonly number: number;
  readonly state: StateId;
  readonly role: Role;
  readonly detail: number;
  readonly object: number;
  /** Which findings it takes. */
  readonly topic: number;
  isOpen: boolean;
}

/** A finding at a field store has that store as its topic, and one at a load has `loadsOf` it. */
export const enum Topic {
  /** Goes to every subscription. */
  All = -1,
  None = -2,
  ElementStores = -3,
  ElementLoads = -4,
}

/** The topic of the loads that read what an access reads or writes. */
export function loadsOf({ graph, symbols }: Lookups, access: NodeId): number {
  const isElement = graph.kind(access) === NodeKind.GetElement || graph.kind(access) === NodeKind.PutElement;
  return isElement ? Topic.ElementLoads : Topic.ElementLoads - 1 - symbols.selectorOf(graph.member(access));
}

/** Every list starts as this one, which stays empty. */
export const NOTHING: never[] = [];

/** Most lists get one item, and V8 makes room for seventeen when it pushes onto an empty array. */
export function appended<T>(list: T[] | undefined, item: T): T[] {
  if (!list?.length) return [item];
  list.push(item);
  return list;
}
