import { NONE } from '../../fragment/fragment.js';
import type { NodeId } from '../../program/graph.js';
import { IntVector, PairMap } from '../../program/ints.js';

/** A list of call sites, allocation sites or types, the latest first. Equal lists have equal ids. */
export type Context = number & { readonly brand: 'context' };

export const NO_CONTEXT = 0 as Context;

/** The constructors Cons and HCons of the thesis's §2.3.3. */
export interface Policy {
  /** The heap context of what a method allocates. */
  ofAllocation(method: Context): Context;
  /** The callee's context at a static call, and at every call if there is no `ofReceiver`. */
  ofCall(call: NodeId, caller: Context): Context;
  /** The context of a method that runs on this object. */
  ofReceiver?(allocation: NodeId, heap: Context): Context;
}

export const INSENSITIVE: Policy = { ofAllocation: () => NO_CONTEXT, ofCall: () => NO_CONTEXT };

export class Contexts {
  private readonly heads = new IntVector();
  private readonly tails = new IntVector<Context>();
  private readonly known = new PairMap();

  constructor() {
    this.heads.push(NONE);
    this.tails.push(NO_CONTEXT);
  }

  head(context: Context): number {
    return this.heads.at(context);
  }

  tail(context: Context): Context {
    return this.tails.at(context);
  }

  /** The first `limit` elements of `element` followed by `rest`. */
  push(element: number, rest: Context, limit: number): Context {
    if (limit === 0) return NO_CONTEXT;
    const tail = this.truncate(rest, limit - 1);
    let context = this.known.get(element, tail, NONE) as Context;
    if (context === NONE) {
      this.tails.push(tail);
      this.known.set(element, tail, (context = this.heads.push(element) as Context));
    }
    return context;
  }

  truncate(context: Context, limit: number): Context {
    return context === NO_CONTEXT ? context : this.push(this.head(context), this.tail(context), limit);
  }

  elementsOf(context: Context): number[] {
    return context === NO_CONTEXT ? [] : [this.head(context), ...this.elementsOf(this.tail(context))];
  }
}
