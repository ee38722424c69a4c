import { BUCKETS, type Buckets, type PairCounts } from '../../../protocol/pair-counts.js';
import type { Analysis } from '../../demand/liveness/analysis.js';
import type { BlockId, Blocks } from '../../demand/liveness/blocks.js';
import { type Context, obtain } from '../../demand/liveness/contexts.js';
import { isMarker, type Pointees, type Token } from '../../demand/liveness/pointees.js';
import { isCall } from '../../fragment/fragment.js';
import type { NodeId } from '../../program/graph.js';
import type { Declaration } from '../../program/unit.js';
import type { Uses } from './uses.js';

type Census = Omit<PairCounts, 'algorithm' | 'liveness' | 'main' | 'steps' | 'millis'>;

/** What the contexts of one method hold between them. */
interface Tally {
  readonly pairsByBlock: Set<string>[];
  callStrings: number;
}

/** Counts as the paper's Tables 1 to 3 do. A pointee is a statement, in whichever context it ran. */
export function censusOf(analysis: Analysis, uses: Uses, hasLiveness: boolean, pulse: () => void): Census {
  const { graph } = analysis.lookups;
  const tallies = new Map<Declaration, Tally>();
  const unique = new Set<string>();
  const callStrings = callStringsOf(analysis.root);
  for (const [context, count] of callStrings) {
    const { blocks } = context;
    const tally = obtain(tallies, context.method, () => {
      return { pairsByBlock: blocks.all().map(() => new Set<string>()), callStrings: 0 };
    });
    if (context.values.size + context.held.size > 0) tally.callStrings += count;
    const add = (pointer: string, pointees: Pointees, where: Iterable<BlockId>): void => {
      const pairs = pointees.flatMap(({ token }) => (isMarker(token) ? [] : `${pointer} ${nameOf(token)}`));
      for (const pair of pairs) unique.add(pair);
      for (const block of where) for (const pair of pairs) tally.pairsByBlock[block].add(pair);
    };
    const successors = hasLiveness ? [] : successorsIn(blocks);
    for (const [node, { value }] of context.values) {
      const home = blocks.of(node);
      const reads = uses.reads.get(context)?.get(node) ?? [];
      const range = hasLiveness
        ? closure(reads, (block) => (block === home ? [] : blocks.edgesInto(block).map(({ from }) => from)))
        : closure([home], (block) => successors[block]);
      add(String(node), value, range.add(home));
    }
    for (const [port, points] of context.held) {
      const { field, holder } = analysis.heap.locations[port];
      for (const [point, { value }] of points)
        add(`${holder && nameOf(holder)}.${field.serial}`, value, [
          point < 0 ? (~point as BlockId) : blocks.of(point as NodeId),
        ]);
    }
    pulse();
  }
  const perBlock = [...tallies.values()].flatMap(({ pairsByBlock }) => pairsByBlock.map(({ size }) => size));
  const perMethod = [...tallies.values()].map((tally) => tally.callStrings);
  const calls = [...tallies.keys()].map((method) => graph.nodesOf(method, (node) => isCall(graph.kind(node))).length);
  return {
    methods: tallies.size,
    callSites: sum(calls),
    blocks: perBlock.length,
    uniquePairs: unique.size,
    blockPairs: sum(perBlock),
    blocksByPairs: bucketsOf(perBlock),
    callStrings: sum(perMethod),
    methodsByCallStrings: bucketsOf(perMethod),
  };
}

/** The contexts that are still in use, each with the call strings that it represents. Only one of those is extended. */
function callStringsOf(root: Context): Map<Context, number> {
  const counts = new Map([[root, 1]]);
  for (const context of counts.keys()) {
    for (const link of context.links.values())
      for (const callee of link.callees.values()) counts.set(callee, (counts.get(callee) ?? 0) + 1);
  }
  return counts;
}

function nameOf({ sources }: Token): number {
  return sources[0];
}

function successorsIn(blocks: Blocks): BlockId[][] {
  const successors = blocks.all().map((): BlockId[] => []);
  for (const block of blocks.all()) for (const { from } of blocks.edgesInto(block)) successors[from].push(block);
  return successors;
}

function closure(from: Iterable<BlockId>, next: (block: BlockId) => readonly BlockId[]): Set<BlockId> {
  const reached = new Set(from);
  for (const block of reached) for (const other of next(block)) reached.add(other);
  return reached;
}

function sum(counts: readonly number[]): number {
  return counts.reduce((total, count) => total + count, 0);
}

function bucketsOf(counts: readonly number[]): Buckets {
  const buckets = { '0': 0, '1-4': 0, '5-8': 0, '9+': 0 };
  for (const count of counts) buckets[BUCKETS[Math.min(Math.ceil(count / 4), BUCKETS.length - 1)]]++;
  return buckets;
}
