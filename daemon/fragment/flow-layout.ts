import type { LocalVariable } from '../classfile/class-file.js';

/**
 * The words at the start of a method's control flow, which are the lengths of the tables that follow in this order.
 * A method has none if it is one block and reassigns no named variable.
 */
export const enum FlowWord {
  /** Two words each: the offset, and the block's first place in `Edges` above its `BlockFlag`s. */
  Blocks,
  /** Twice the block from which control comes, plus one if it comes by an exception. */
  Edges,
  /** Four words each, as in `TypeTest`. */
  Tests,
  /** Four words each, as in `Input`, and each plus one. */
  Inputs,
  /** Four words each: a name, a slot, and the start and end of its range. */
  Variables,
  /** Three words each, as in `Assignment` with the value plus one, and in the order of their moments. */
  Assignments,
  Size,
}

export const enum BlockFlag {
  /** Control comes from the block before it, which `Edges` leaves out. */
  FallsIn = 1,
  Returns = 2,
  /** It may run more than once in an activation. */
  Repeats = 4,
}

export const FLOW_FLAG_BITS = 3;

/** A block ends with `value instanceof type`, and goes on to `passed` if that is true. */
export type TypeTest = readonly [block: number, passed: number, value: number, type: string];

/** One way in which a tested value gets into a merge or a method's result. A block that is not known is `NONE`. */
export type Input = readonly [user: number, value: number, from: number, to: number];

/** A slot gets a value: a parameter on entry, a merge before a block's first instruction, or one after a store. */
export type Assignment = readonly [slot: number, moment: number, value: number];

export const ON_ENTRY = 0;

export function momentBefore(offset: number): number {
  return 2 * offset + 1;
}

export function momentAfter(offset: number): number {
  return 2 * offset + 2;
}

export interface FlowDraft {
  readonly blocks: readonly number[];
  readonly edges: readonly number[];
  readonly tests: readonly TypeTest[];
  readonly inputs: readonly Input[];
  readonly variables: readonly LocalVariable[];
  readonly assignments: readonly Assignment[];
}

/** The tables of `FlowWord` from `Tests` on. `string` numbers a text. */
export function rareTablesOf(flow: FlowDraft, string: (text: string) => number): number[][] {
  return [
    flow.tests.flatMap(([block, passed, value, type]) => [block, passed, value, string(type)]),
    flow.inputs.flatMap((input) => input.map((word) => word + 1)),
    flow.variables.flatMap(({ name, slot, start, end }) => [string(name), slot, start, end]),
    flow.assignments.flatMap(([slot, moment, value]) => [slot, moment, value + 1]),
  ];
}
