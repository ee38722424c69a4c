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

/** In the order of `FlowWord`. */
export function tablesOf(flow: FlowDraft, text: { string(text: string): number }): (readonly number[])[] {
  const [tests, inputs, variables, assignments]: number[][] = [[], [], [], []];
  for (const [block, passed, value, type] of flow.tests) tests.push(block, passed, value, text.string(type));
  for (const [user, value, from, to] of flow.inputs) inputs.push(user + 1, value + 1, from + 1, to + 1);
  for (const { name, slot, start, end } of flow.variables) variables.push(text.string(name), slot, start, end);
  for (const [slot, moment, value] of flow.assignments) assignments.push(slot, moment, value + 1);
  return [flow.blocks, flow.edges, tests, inputs, variables, assignments];
}
