import type { LocalVariable } from '../classfile/class-file.js';
import { Op } from '../classfile/opcodes.js';
import type { Block, ControlFlow } from './blocks.js';
import {
  type Assignment,
  BlockFlag,
  type FlowDraft,
  FLOW_FLAG_BITS,
  type Input,
  type TypeTest,
} from './flow-layout.js';
import { type NodeDraft, NodeKind, NONE } from './fragment.js';

type Renumber = (value: number) => number;

/** Collects what `liveness` needs of one method's control flow, and follows its nodes through `simplify` and `compact`. */
export class FlowRecorder {
  private tests: TypeTest[] = [];
  private inputs: Input[] = [];
  private variables: LocalVariable[] = [];
  private assignments: Assignment[] = [];
  /** The merges that give a slot its value on entry to a block. */
  private merges: Assignment[] = [];
  private readonly blocks: number[] = [];
  private readonly edges: number[] = [];

  constructor(
    private readonly flow: ControlFlow,
    private readonly bytes: Buffer,
  ) {}

  /** For an `instanceof` whose next instruction is at `next`. It counts only if that branches on the result. */
  test(block: Block, next: number, value: number, type: string): void {
    const op: Op = this.bytes[next];
    if (value === NONE || next !== block.last || block.successors.length !== 2) return;
    if (op === Op.Ifeq || op === Op.Ifne)
      this.tests.push([block.index, block.successors[op === Op.Ifne ? 0 : 1].index, value, type]);
  }

  /** A merge or the method's result gets a value at the end of `from`, or else by an exception or as a parameter. */
  input(user: number, value: number, from?: Block, to?: Block): void {
    if (this.flow.hasTypeTests) this.inputs.push([user, value, from?.index ?? NONE, to?.index ?? NONE]);
  }

  /** For named variables that do not always have the same definition. */
  reassigned(variables: LocalVariable[], assignments: Assignment[], merges: Assignment[]): void {
    [this.variables, this.assignments, this.merges] = [variables, assignments, merges];
  }

  /** Call this once every reachable block has been interpreted. */
  layOut(isReachable: (block: Block) => boolean): void {
    const { blocks, edges, bytes } = this;
    const all = this.flow.blocks;
    if (all.length === 1 && all[0].predecessors.length + all[0].guarded.length === 0) return;
    for (const block of all) {
      const last: Op = bytes[block.last];
      let word = edges.length << FLOW_FLAG_BITS;
      if (last >= Op.Ireturn && last <= Op.Return && isReachable(block)) word |= BlockFlag.Returns;
      for (const before of block.predecessors) {
        if (!isReachable(before)) continue;
        if (before.index === block.index - 1) word |= BlockFlag.FallsIn;
        else edges.push(2 * before.index);
      }
      for (const before of block.guarded) if (isReachable(before)) edges.push(2 * before.index + 1);
      blocks.push(block.start, word);
    }
    // A cycle passes each of its blocks on some jump backwards.
    for (let index = all.length - 1, lowest = all.length; index >= 0; index--) {
      for (const next of all[index].successors) if (next.index < lowest) lowest = next.index;
      for (const next of all[index].handlers) if (next.index < lowest) lowest = next.index;
      if (lowest <= index) blocks[2 * index + 1] |= BlockFlag.Repeats;
    }
  }

  /** `resolve` gives the value that replaces a merge, and any other value as it is. */
  simplified(resolve: Renumber): void {
    if (this.isPlain) return;
    if (this.tests.length > 0) {
      // Where a merge with null has given way to its one source, the node also stands for null, and for values of
      // earlier rounds of a loop. A test of one of those says nothing of the others.
      const mixed = new Set<number>();
      for (const [user, value] of this.inputs)
        if (resolve(user) !== user && resolve(value) === NONE) mixed.add(resolve(user));
      this.tests = this.tests.filter(([, , value]) => !mixed.has(resolve(value)));
    }
    this.inputs = this.inputs.filter(([user]) => resolve(user) === user);
    this.merges = this.merges.filter(([, , merge]) => resolve(merge) === merge);
    this.renumber(resolve);
  }

  /** `place` gives a value's place among `nodes`, or `NONE` if it was dropped. */
  finish(nodes: readonly NodeDraft[], place: Renumber): FlowDraft | undefined {
    const { blocks, edges, variables } = this;
    if (blocks.length === 0 && variables.length === 0) return undefined;
    if (this.isPlain) return { blocks, edges, tests: this.tests, inputs: [], variables, assignments: this.assignments };
    this.renumber(place);
    // One node stands for all of a method's constants of a type.
    const tests = this.tests.filter(([, , value]) => value !== NONE && nodes[value].kind !== NodeKind.Unknown);
    const tested = new Set(tests.map(([, , value]) => value));
    const inputs = this.inputs.filter(([user, value]) => user !== NONE && tested.has(value));
    const assignments = [...this.merges.filter(([, , merge]) => merge !== NONE), ...this.assignments];
    return { blocks, edges, tests, inputs, variables, assignments: assignments.sort((a, b) => a[1] - b[1]) };
  }

  /** Most methods have nothing in their flow that names a node. */
  private get isPlain(): boolean {
    return this.tests.length + this.variables.length === 0;
  }

  private renumber(renumber: Renumber): void {
    const assigned = ([slot, moment, value]: Assignment): Assignment => [slot, moment, renumber(value)];
    this.tests = this.tests.map(([block, passed, value, type]) => [block, passed, renumber(value), type]);
    this.inputs = this.inputs.map(([user, value, from, to]) => [renumber(user), renumber(value), from, to]);
    this.assignments = this.assignments.map(assigned);
    this.merges = this.merges.map(assigned);
  }
}
