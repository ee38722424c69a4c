import { AfterParameters, NONE } from '../fragment/fragment.js';
import { getterLoad, setterStore } from '../program/accessors.js';
import { NO_NODE, type NodeId } from '../program/graph.js';
import { PairMap } from '../program/ints.js';
import type { Declaration } from '../program/unit.js';
import type { Constraints } from './constraints.js';
import type { Cell } from './flow-graph.js';
import type { SetId } from './sets.js';

/**
 * Some methods, seen as one callee, whatever their contexts. Thousands of calls can share thousands of targets, as
 * those of `toString` do.
 */
export interface Callees {
  readonly id: number;
  readonly methods: readonly Declaration[];
  /** A number for each of `methods`. */
  readonly numbers: SetId;
  /** Those that have a fragment that fits the call. */
  readonly bodies: readonly Declaration[];
  /** Whether any of them has variables with contexts. */
  readonly hasContexts: boolean;
  readonly thrown: Cell;
  /** The loads of the getters and the stores of the setters. */
  readonly accesses: readonly NodeId[];
  readonly hasOpaque: boolean;
}

/** Makes one `Callees` for each list of methods. */
export class CalleeTable {
  readonly all: Callees[] = [];
  /** From a selector and a set of methods to an index of `all`. */
  private readonly known = new PairMap();
  private readonly numbers = new Map<Declaration, number>();

  constructor(private readonly constraints: Constraints) {}

  of(call: NodeId, methods: readonly Declaration[]): Callees {
    const { program, sets } = this.constraints;
    const selector = program.lookups.symbols.selectorOf(program.graph.member(call));
    const numbers = methods.map((method) => this.numberOf(method));
    const set = sets.of(numbers.length > 1 ? new Int32Array(numbers).sort() : numbers);
    let id = this.known.get(selector, set, NONE);
    if (id === NONE) this.known.set(selector, set, (id = this.all.push(this.join(call, methods, set)) - 1));
    return this.all[id];
  }

  private numberOf(method: Declaration): number {
    let number = this.numbers.get(method);
    if (number === undefined) this.numbers.set(method, (number = this.numbers.size));
    return number;
  }

  private join(call: NodeId, methods: readonly Declaration[], numbers: SetId): Callees {
    const { program, flow, frames } = this.constraints;
    const { graph, lookups } = program;
    const bodies: Declaration[] = [];
    const thrown: Cell[] = [];
    const accesses: NodeId[] = [];
    for (const method of methods) {
      if (method.isMissing) continue;
      if (lookups.isOpaque(call, method)) {
        frames.reach(method);
        continue;
      }
      bodies.push(method);
      thrown.push(frames.layoutOf(method).sharedCell(graph.afterParameters(method, AfterParameters.Thrown)));
      for (const access of [getterLoad(graph, method), setterStore(graph, method)])
        if (access !== NO_NODE) accesses.push(access);
    }
    return {
      id: this.all.length,
      methods,
      numbers,
      bodies,
      hasContexts: bodies.some((method) => frames.hasContexts(method)),
      thrown: flow.junction(thrown, 'from'),
      accesses,
      hasOpaque: bodies.length < methods.length,
    };
  }
}
