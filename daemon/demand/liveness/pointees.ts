import { NO_NODE, type NodeId } from '../../program/graph.js';
import type { Lookups } from '../../program/lookups.js';
import { NO_TYPE, type TypeId } from '../../program/symbols.js';
import type { Move } from '../objects.js';

/** What the analysis takes for one pointee. It stands for objects of one activation of the queried method. */
export interface Token {
  readonly id: number;
  /** Exact for an allocation. */
  readonly type: TypeId;
  /** If not, it lies on the boundary: it is whatever the lower rungs say that its `sources` hold. */
  readonly isAllocation: boolean;
  readonly sources: NodeId[];
  /** It is at most one object. All others are the paper's summary nodes. */
  readonly isSingle: boolean;
  /** It was there when the queried method began, so it is none of the allocations that the analysis follows. */
  readonly isOld: boolean;
  /** Through how many fields it is named. */
  readonly depth: number;
}

/** A type that the object has, or the complement of one that it has not. */
export type Condition = number;

export interface Pointee {
  readonly token: Token;
  readonly conditions: readonly Condition[];
  /** One way by which it came, for explanations. */
  readonly onward?: Move;
}

/** In the order of the tokens' ids. Null is no pointee, since an access through it throws. */
export type Pointees = readonly Pointee[];

export const NOTHING: Pointees = [];

const MAX_CONDITIONS = 8;

function marker(id: number): Token {
  return { id, type: NO_TYPE, isAllocation: false, sources: [NO_NODE], isSingle: false, isOld: false, depth: 0 };
}

// The paper's `?`, of which there are two. Only locations hold them, and a load turns them into tokens of the boundary.

/** The location still has what it had when the queried method began. */
export const AS_ON_ENTRY = marker(-2);
/** Code that was not followed may have written to the location. */
export const OVERWRITTEN = marker(-1);

export function only(token: Token): Pointees {
  return [{ token, conditions: [] }];
}

export function moved(set: Pointees, move: Move): Pointees {
  return set.map(({ token, conditions, onward }) => ({ token, conditions, onward: { ...move, previous: onward } }));
}

export function isMarker({ id }: Token): boolean {
  return id < 0;
}

/** The paper's `Must`: the one object that a pointer has on every path on which it has any. */
export function mustPointee(set: Pointees): Token | undefined {
  return set.length === 1 && set[0].token.isSingle ? set[0].token : undefined;
}

export function mayBeOne(a: Token, b: Token): boolean {
  if (a === b) return true;
  return a.isAllocation ? !b.isAllocation && !b.isOld : !b.isAllocation || !a.isOld;
}

/** Returns `a` itself if `b` adds nothing. Of a token in both, only the conditions that both have are left. */
export function union(a: Pointees, b: Pointees): Pointees {
  if (b.length === 0 || a === b) return a;
  if (a.length === 0) return b;
  const joined: Pointee[] = [];
  let [left, hasGrown] = [0, false];
  for (const other of b) {
    while (left < a.length && a[left].token.id < other.token.id) joined.push(a[left++]);
    const own = left < a.length && a[left].token === other.token ? a[left++] : undefined;
    const isShared = (condition: Condition): boolean => other.conditions.includes(condition);
    if (own?.conditions.every(isShared)) {
      joined.push(own);
      continue;
    }
    hasGrown = true;
    joined.push(own ? { ...own, conditions: own.conditions.filter(isShared) } : other);
  }
  return hasGrown ? joined.concat(a.slice(left)) : a;
}

/** Whether an object of exactly this class may meet the condition. */
export function mayMeet(lookups: Lookups, type: TypeId, condition: Condition): boolean {
  if (condition >= 0) return lookups.mayBeInstance(type, condition as TypeId);
  return !lookups.isSurelySubtype(type, ~condition as TypeId);
}

/** What is left of a set after a cast, or on one side of `instanceof`. */
export function restrict(lookups: Lookups, set: Pointees, condition: Condition): Pointees {
  if (condition === lookups.object) return set;
  return set.flatMap((pointee): Pointee | [] => {
    const { token, conditions } = pointee;
    if (token.isAllocation) return mayMeet(lookups, token.type, condition) ? pointee : [];
    if (conditions.includes(~condition)) return [];
    if (conditions.includes(condition) || condition === token.type) return pointee;
    // What a value is counts for more than what it is not.
    if (conditions.length >= MAX_CONDITIONS * (condition >= 0 ? 2 : 1)) return pointee;
    return { ...pointee, conditions: [...conditions, condition].sort((x, y) => x - y) };
  });
}

/** The lowest of `type` and the types that the conditions demand. */
export function lowestType(lookups: Lookups, type: TypeId, conditions: readonly Condition[]): TypeId {
  for (const condition of conditions) {
    if (condition < 0 || lookups.isSubtype(type, condition as TypeId)) continue;
    const isClass = !lookups.ancestry(condition as TypeId).isInterface && lookups.ancestry(type).isInterface;
    if (isClass || lookups.isSubtype(condition as TypeId, type)) type = condition as TypeId;
  }
  return type;
}

export function keyOf(set: Pointees): string {
  return set.map(({ token, conditions }) => `${token.id}:${conditions.join(':')}`).join();
}
