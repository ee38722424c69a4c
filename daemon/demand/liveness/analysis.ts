import { NO_NODE, type NodeId } from '../../program/graph.js';
import type { Lookups } from '../../program/lookups.js';
import type { Declaration } from '../../program/unit.js';
import type { Clock } from '../clock.js';
import { type BlockId, Blocks } from './blocks.js';
import { Calls } from './calls.js';
import { Context, obtain } from './contexts.js';
import { Facts } from './facts.js';
import { Heap, type Location } from './heap.js';
import { Locals } from './locals.js';
import type { Token } from './pointees.js';

/** How far an analysis goes. Whatever it leaves out lies on its boundary, so each choice is sound. */
export interface Scope {
  /** The calls that a search for a field's writers may go through. */
  readonly maxWriters: number;
  /** A call with more callees is not followed. */
  readonly maxCallees: number;
  /** How many calls deep it goes for a result. For a live field it goes as deep as it must. */
  readonly resultDepth: number;
  /** Only a load that comes after a store to its field in the same method is worth a search for the field's writers. */
  readonly isHasty: boolean;
  /** Whether it matters that two loads give the same object, though nothing more is known of it. */
  readonly wantsIdentity: boolean;
  readonly follows?: (callee: Declaration) => boolean;
}

/** For an analysis that has seeds of its own in every method. */
export interface Observer {
  entered(context: Context): void;
  used(context: Context, value: NodeId, block: BlockId): void;
  located(location: Location): void;
  /** The location has become live somewhere in the context. */
  touched(context: Context, location: Location): void;
}

/**
 * L-FCPA (Khedker, Mycroft and Rawat, SAS 2012) from the entry of one method. It computes nothing until a pointer is
 * made live by asking for it.
 */
export class Analysis {
  readonly facts: Facts;
  readonly root: Context;
  readonly locals: Locals = new Locals(this);
  readonly heap: Heap;
  readonly calls: Calls = new Calls(this);
  /** The places where the order of statements has ruled something out. Without any, the lower rungs know as much. */
  readonly gains = new Set<unknown>();
  observer: Observer | undefined;
  private readonly blocks = new Map<Declaration, Blocks>();
  private readonly tokens = new Map<string, Token>();

  constructor(
    readonly lookups: Lookups,
    readonly clock: Clock,
    method: Declaration,
    readonly scope: Scope,
  ) {
    this.facts = new Facts(clock);
    this.root = new Context(this.blocksOf(method), { id: 0, method, caller: undefined }, NO_NODE, 0);
    this.heap = new Heap(this);
  }

  get methodCount(): number {
    return this.blocks.size;
  }

  blocksOf(method: Declaration): Blocks {
    return obtain(this.blocks, method, () => new Blocks(this.lookups.graph, method));
  }

  token(key: string, describe: () => Omit<Token, 'id'>): Token {
    return obtain(this.tokens, key, () => ({ id: this.tokens.size, ...describe() }));
  }

  noteGain(place: unknown, isGain: boolean): void {
    if (isGain) this.gains.add(place);
    else this.gains.delete(place);
  }
}
