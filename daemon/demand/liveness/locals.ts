import { momentBefore } from '../../fragment/flow-layout.js';
import { isCall, NodeFlag, NodeKind } from '../../fragment/fragment.js';
import { type Graph, NO_NODE, type NodeId } from '../../program/graph.js';
import { NO_TYPE } from '../../program/symbols.js';
import type { Analysis } from './analysis.js';
import { type BlockId, type Blocks, ENTRY_BLOCK, NO_BLOCK, type TypeTest } from './blocks.js';
import { type Context, obtain, parameterPort, RESULT } from './contexts.js';
import type { Work } from './facts.js';
import { moved, NOTHING, only, type Pointees, restrict, type Token, union } from './pointees.js';

/** Whether the node has at most one value in an activation. */
export function isDefinedOnce(graph: Graph, blocks: Blocks, node: NodeId): boolean {
  // One node stands for all of a method's constants of a type, and a handler's node does not lie in its block.
  const kind = graph.kind(node);
  return kind !== NodeKind.Unknown && kind !== NodeKind.Catch && !blocks.repeats(node);
}

/** The definitions of a slot that reach the instruction at `offset`. Null is `NO_NODE`. */
export function* reachingDefinitions(blocks: Blocks, slot: number, offset: number): Work<Set<NodeId>> {
  const assignments = blocks.assignmentsTo(slot);
  const definitions = new Set<NodeId>();
  const seen = new Set<number>();
  const pending: [block: BlockId, upTo: number, isThrown: boolean][] = [
    [blocks.at(offset), momentBefore(offset), false],
  ];
  for (const [block, upTo, isThrown] of pending) {
    const from = block === ENTRY_BLOCK ? 0 : momentBefore(blocks.start(block));
    const own = assignments.filter(({ moment }) => moment >= from && moment <= upTo);
    for (const { value } of isThrown ? own : own.slice(-1)) definitions.add(value);
    // A parameter's value is only the first that a loop over the first block has.
    const goesOn = isThrown || (own.at(-1)?.moment ?? 0) === 0;
    for (const edge of goesOn ? blocks.edgesInto(block) : []) {
      if (seen.size === seen.add(2 * edge.from + Number(edge.isThrown)).size) continue;
      const end = edge.from + 1 < blocks.count ? momentBefore(blocks.start((edge.from + 1) as BlockId)) - 1 : Infinity;
      pending.push([edge.from, end, edge.isThrown]);
    }
    yield;
  }
  return definitions;
}

/**
 * The transfer functions for locals. A fragment is in SSA form, so a local has the same pointees all over its live
 * range, but for what the tests on the way rule out.
 */
export class Locals {
  constructor(private readonly analysis: Analysis) {}

  /** As it is defined. */
  value(context: Context, node: NodeId): Pointees {
    const { facts, lookups } = this.analysis;
    if (lookups.graph.type(node) === NO_TYPE) return NOTHING;
    return facts.read(obtain(context.values, node, () => facts.add(() => this.define(context, node))));
  }

  /** As a statement in this block finds it. */
  valueIn(context: Context, node: NodeId, block: BlockId): Pointees {
    if (node === NO_NODE) return NOTHING;
    this.analysis.observer?.used(context, node, block);
    const tests = context.blocks.testsOf(node);
    if (tests.length === 0) return this.value(context, node);
    return this.noted(context, node, block, this.narrowed(context, node, tests, block));
  }

  operand(context: Context, statement: NodeId, position: number): Pointees {
    const node = this.analysis.lookups.graph.operand(statement, position);
    return this.valueIn(context, node, context.blocks.of(statement));
  }

  /** The allocation, or else what the lower rungs say of the node. */
  tokenOf(context: Context, node: NodeId): Token {
    const { analysis } = this;
    const { graph } = analysis.lookups;
    return analysis.token(`${node} ${context.activation?.id}`, () => ({
      type: graph.type(node),
      isAllocation: graph.kind(node) === NodeKind.Allocation,
      sources: [node],
      isSingle: context.activation !== undefined && isDefinedOnce(graph, context.blocks, node),
      isOld: graph.kind(node) === NodeKind.Parameter,
      depth: 0,
    }));
  }

  private *define(context: Context, node: NodeId): Work<Pointees> {
    const { lookups, root, calls, heap, scope } = this.analysis;
    const { graph } = lookups;
    const kind = graph.kind(node);
    if (kind === NodeKind.Parameter && context !== root)
      return calls.entry(context, parameterPort(graph.position(node)));
    if (kind === NodeKind.GetField || kind === NodeKind.GetStatic) return yield* heap.load(context, node);
    if (kind === NodeKind.Return) return yield* this.merge(context, node);
    if (kind === NodeKind.Copy && !graph.has(node, NodeFlag.Duplicate)) {
      if (graph.operandCount(node) > 1) return yield* this.merge(context, node);
      const cast = restrict(lookups, this.operand(context, node, 0), graph.type(node));
      return graph.has(node, NodeFlag.Synthetic) ? cast : moved(cast, { kind: 'cast', node });
    }
    const result = isCall(kind) && context.depth < scope.resultDepth ? calls.output(context, node, RESULT) : undefined;
    return result ?? only(this.tokenOf(context, node));
  }

  private *merge(context: Context, merge: NodeId): Work<Pointees> {
    const { graph } = this.analysis.lookups;
    const { blocks } = context;
    let merged = NOTHING;
    for (let position = 0; position < graph.operandCount(merge); position++) {
      const node = graph.operand(merge, position);
      if (node === NO_NODE) continue;
      const tests = blocks.testsOf(node);
      const inputs = tests.length > 0 ? blocks.inputsOf(merge, node) : [];
      const isResult = graph.kind(merge) === NodeKind.Return;
      this.analysis.observer?.used(context, node, blocks.of(isResult ? node : merge));
      let brought = NOTHING;
      if (inputs.length === 0 || inputs.some(({ from }) => from === NO_BLOCK)) brought = this.value(context, node);
      else {
        for (const { from, to } of inputs) brought = union(brought, this.along(context, node, tests, from, to));
        this.noted(context, node, ~merge, brought);
      }
      merged = union(merged, brought);
      yield;
    }
    return merged;
  }

  private noted(context: Context, node: NodeId, place: number, narrowed: Pointees): Pointees {
    const isGain = union(narrowed, this.value(context, node)) !== narrowed;
    this.analysis.noteGain(`${node} ${place} ${context.activation?.id}`, isGain);
    return narrowed;
  }

  /** On entry to a block. Code before the first test can follow one only in a loop, which is not worth the steps. */
  private narrowed(context: Context, node: NodeId, tests: readonly TypeTest[], block: BlockId): Pointees {
    const { facts } = this.analysis;
    if (tests.every((test) => test.block >= block)) return this.value(context, node);
    const byBlock = obtain(context.narrowed, node, () => new Map());
    return facts.read(obtain(byBlock, block, () => facts.add(() => this.enter(context, node, tests, block))));
  }

  private *enter(context: Context, node: NodeId, tests: readonly TypeTest[], block: BlockId): Work<Pointees> {
    let entering = NOTHING;
    for (const { from, isThrown } of context.blocks.edgesInto(block)) {
      entering = union(entering, this.along(context, node, tests, from, isThrown ? NO_BLOCK : block));
      yield;
    }
    return entering;
  }

  private along(context: Context, node: NodeId, tests: readonly TypeTest[], from: BlockId, to: BlockId): Pointees {
    const before = this.narrowed(context, node, tests, from);
    const test = to === NO_BLOCK ? undefined : tests.find(({ block }) => block === from);
    return test ? restrict(this.analysis.lookups, before, test.passed === to ? test.type : ~test.type) : before;
  }
}
