import { Role } from '../../fragment/body.js';
import { BlockFlag, FLOW_FLAG_BITS, FlowWord } from '../../fragment/flow-layout.js';
import { NONE } from '../../fragment/fragment.js';
import { type Graph, NO_NODE, type NodeId } from '../../program/graph.js';
import type { TypeId } from '../../program/symbols.js';
import type { Declaration } from '../../program/unit.js';

export type BlockId = number & { readonly brand: 'block' };

export const ENTRY_BLOCK = 0 as BlockId;
export const NO_BLOCK = NONE as BlockId;

export interface Edge {
  readonly from: BlockId;
  /** Control leaves `from` by an exception, at any of its instructions. */
  readonly isThrown: boolean;
}

/** The block ends with `instanceof`, and goes on to `passed` if that is true. */
export interface TypeTest {
  readonly block: BlockId;
  readonly passed: BlockId;
  readonly type: TypeId;
}

/** The flow of a method that has none stored. */
const ONE_BLOCK = Uint16Array.of(0, 0, 0, 0, 0, 0);
const NO_TESTS: readonly TypeTest[] = [];

/** A method's control flow, read from the words that `fragment/flow-layout.ts` describes. */
export class Blocks {
  readonly count: number;
  private readonly words: Uint16Array | Int32Array;
  private readonly first: NodeId;
  private readonly isPlain: boolean;

  constructor(
    private readonly graph: Graph,
    readonly method: Declaration,
  ) {
    this.words = method.definition?.unit.body.flow(method.ordinal) ?? ONE_BLOCK;
    this.first = graph.firstNode(method);
    this.isPlain = this.words[FlowWord.Blocks] === 0;
    this.count = this.isPlain ? 1 : this.words[FlowWord.Blocks] >> 1;
  }

  all(): BlockId[] {
    return Array.from({ length: this.count }, (_, block) => block as BlockId);
  }

  start(block: BlockId): number {
    return this.isPlain ? 0 : this.words[FlowWord.Size + 2 * block];
  }

  at(offset: number): BlockId {
    let low = 0;
    for (let high = this.count; low + 1 < high;) {
      const middle = (low + high) >>> 1;
      if (this.start(middle as BlockId) <= offset) low = middle;
      else high = middle;
    }
    return low as BlockId;
  }

  of(node: NodeId): BlockId {
    return this.at(this.graph.offset(node));
  }

  firstNode(block: BlockId): NodeId {
    return this.graph.nodeFrom(this.method, this.start(block));
  }

  /** The node after its last. */
  endNode(block: BlockId): NodeId {
    return block + 1 < this.count ? this.firstNode((block + 1) as BlockId) : (this.method.endNode as NodeId);
  }

  returns(block: BlockId): boolean {
    return this.isPlain || this.has(block, BlockFlag.Returns);
  }

  /** Whether the statement may run more than once in an activation. */
  repeats(node: NodeId): boolean {
    const isParameter = node - this.first < this.method.parameterCount;
    return !this.isPlain && !isParameter && this.has(this.of(node), BlockFlag.Repeats);
  }

  edgesInto(block: BlockId): Edge[] {
    if (this.isPlain) return [];
    const edges = this.has(block, BlockFlag.FallsIn) ? [{ from: (block - 1) as BlockId, isThrown: false }] : [];
    const table = this.table(FlowWord.Edges);
    const end = block + 1 < this.count ? this.firstEdge((block + 1) as BlockId) : this.words[FlowWord.Edges];
    for (let at = this.firstEdge(block); at < end; at++)
      edges.push({ from: (this.words[table + at] >> 1) as BlockId, isThrown: (this.words[table + at] & 1) === 1 });
    return edges;
  }

  testsOf(value: NodeId): readonly TypeTest[] {
    const unit = this.method.definition?.unit;
    if (!unit || this.words[FlowWord.Tests] === 0) return NO_TESTS;
    return this.rows(FlowWord.Tests, 4, (at) => this.words[at + 2] === value - this.first).map((at) => ({
      block: this.words[at] as BlockId,
      passed: this.words[at + 1] as BlockId,
      type: unit.body.idOf(this.words[at + 3], unit.context.symbols.types, Role.Type),
    }));
  }

  /** For a value that is tested, the edges along which it gets into a merge. A result has no `to`. */
  inputsOf(user: NodeId, value: NodeId): { from: BlockId; to: BlockId }[] {
    const { words, first } = this;
    const isWanted = (at: number): boolean => words[at] - 1 === user - first && words[at + 1] - 1 === value - first;
    return this.rows(FlowWord.Inputs, 4, isWanted).map((at) => {
      return { from: (words[at + 2] - 1) as BlockId, to: (words[at + 3] - 1) as BlockId };
    });
  }

  /** The slot of a variable that is reassigned, if it is in scope at the offset. */
  slotOf(name: string, offset: number): number | undefined {
    const { words } = this;
    const body = this.method.definition?.unit.body;
    const isWanted = (at: number): boolean =>
      words[at + 2] <= offset && offset < words[at + 3] && body?.text(words[at]) === name;
    const at = this.rows(FlowWord.Variables, 4, isWanted).at(0);
    return at === undefined ? undefined : words[at + 1];
  }

  /** In the order of their moments. Null is `NO_NODE`. */
  assignmentsTo(slot: number): { moment: number; value: NodeId }[] {
    const { words } = this;
    return this.rows(FlowWord.Assignments, 3, (at) => words[at] === slot).map((at) => {
      return {
        moment: words[at + 1],
        value: words[at + 2] === 0 ? NO_NODE : ((this.first + words[at + 2] - 1) as NodeId),
      };
    });
  }

  private has(block: BlockId, flag: BlockFlag): boolean {
    return (this.words[FlowWord.Size + 2 * block + 1] & flag) !== 0;
  }

  private firstEdge(block: BlockId): number {
    return this.words[FlowWord.Size + 2 * block + 1] >> FLOW_FLAG_BITS;
  }

  private table(which: FlowWord): number {
    let at: number = FlowWord.Size;
    for (let before = 0; before < (which as number); before++) at += this.words[before];
    return at;
  }

  /** Where the rows begin that `isWanted` takes. */
  private rows(which: FlowWord, width: number, isWanted: (at: number) => boolean): number[] {
    const rows: number[] = [];
    const start = this.table(which);
    for (let at = start; at < start + this.words[which]; at += width) if (isWanted(at)) rows.push(at);
    return rows;
  }
}
