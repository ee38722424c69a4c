import type { NodeId } from '../../program/graph.js';
import type { Declaration } from '../../program/unit.js';
import type { Blocks } from './blocks.js';
import type { Fact } from './facts.js';
import type { Pointees } from './pointees.js';

/** A pointer that crosses a call: the id of a location, a parameter or the result. */
export type Port = number;

export const RESULT: Port = -1;

export function parameterPort(position: number): Port {
  return -2 - position;
}

export function positionOf(parameter: Port): number {
  return -2 - parameter;
}

/** A call string that runs at most once in an activation of the queried method, so its allocations can be single. */
export interface Activation {
  readonly id: number;
  readonly method: Declaration;
  readonly caller: Activation | undefined;
}

/** A method, for all the call strings that want the same pointers of it and bring it the same pairs. */
export class Context {
  /** By node. */
  readonly values = new Map<NodeId, Fact>();
  /** By a tested node, and then by the block on entry to which it has these pointees. */
  readonly narrowed = new Map<NodeId, Map<number, Fact>>();
  /** By a location's id, and then by a point: the statement that it follows, or the complement of the block that it begins. */
  readonly held = new Map<Port, Map<number, Fact>>();
  readonly exits = new Map<Port, Fact>();
  /** The pointers that are live on entry. */
  readonly entries = new Map<Port, Fact>();
  /** By call. */
  readonly links = new Map<NodeId, Link>();
  /** The calls that it represents. */
  readonly callers = new Set<Link>();
  given: ReadonlyMap<Port, Pointees> = new Map();
  key = '';

  /** `rootCall` is the statement of the queried method under which it runs, and `NO_NODE` for that method itself. */
  constructor(
    readonly blocks: Blocks,
    readonly activation: Activation | undefined,
    readonly rootCall: NodeId,
    readonly depth: number,
  ) {}

  get method(): Declaration {
    return this.blocks.method;
  }
}

/** A call in a context, and the contexts that represent it. */
export interface Link {
  readonly fact: Fact;
  /** The pointers that are live after the call, and that it may define. */
  readonly outputs: Set<Port>;
  /** Those of them that its callees' contexts have been chosen for. */
  served: ReadonlySet<Port>;
  readonly inputs: Set<Port>;
  readonly callees: Map<Declaration, Context>;
  /** Some callee is not followed. */
  isOpen: boolean;
}

export function obtain<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}
