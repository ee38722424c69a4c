import type { Redundancy } from '../../../protocol/redundancies.js';
import { Access } from '../../classfile/access.js';
import { isCall, NodeKind } from '../../fragment/fragment.js';
import type { NodeId } from '../../program/graph.js';
import type { Lookups } from '../../program/lookups.js';
import type { Declaration } from '../../program/unit.js';
import { placeOf } from '../describe.js';
import { isFieldSite } from '../question.js';
import { type BlockId, Blocks } from './blocks.js';

/** How many statements are looked at from each access. */
const WINDOW = 64;

/** The accesses of a method that lie on a straight path with a store to the same field. */
export function redundanciesIn(lookups: Lookups, method: Declaration): Redundancy[] {
  const { graph } = lookups;
  const blocks = new Blocks(graph, method);
  const branches = branchesOf(blocks);
  const fieldOf = (node: NodeId): Declaration | undefined => lookups.resolve(graph.member(node)).items.at(0);
  const describe = (node: NodeId): Redundancy['others'][number] => {
    return { site: placeOf(lookups, node).site, kind: graph.kind(node) === NodeKind.PutField ? 'store' : 'load' };
  };
  // These may run other code, if only an initialiser, or make the writes of another thread visible.
  const isBarrier = (node: NodeId): boolean => {
    const kind = graph.kind(node);
    if (kind === NodeKind.GetField || kind === NodeKind.PutField) return fieldOf(node)?.is(Access.Volatile) ?? true;
    return (
      isCall(kind) || [NodeKind.Allocation, NodeKind.GetStatic, NodeKind.PutStatic, NodeKind.Escape].includes(kind)
    );
  };
  const accesses = graph.nodesOf(method, (node) => isFieldSite(graph, node) && !isBarrier(node));
  return accesses.flatMap((access) => {
    const isLoad = graph.kind(access) === NodeKind.GetField;
    const others: NodeId[] = [];
    let left = WINDOW;
    for (const node of isLoad ? backwards(blocks, branches, access) : forwards(blocks, access)) {
      if (left-- === 0 || isBarrier(node)) break;
      const isRelevant = isFieldSite(graph, node) && (!isLoad || graph.kind(node) === NodeKind.PutField);
      if (isRelevant && fieldOf(node) === fieldOf(access)) others.push(node);
    }
    const hasStore = others.some((node) => graph.kind(node) === NodeKind.PutField);
    return hasStore ? { ...describe(access), others: others.map(describe) } : [];
  });
}

/** The blocks that end with a choice. Any other ends where a handler's range does, as at a `synchronized`. */
function branchesOf(blocks: Blocks): Set<BlockId> {
  const [seen, branches] = [new Set<BlockId>(), new Set<BlockId>()];
  for (const { from, isThrown } of blocks.all().flatMap((block) => blocks.edgesInto(block)))
    if (!isThrown) (seen.has(from) ? branches : seen).add(from);
  return branches;
}

function* backwards(blocks: Blocks, branches: ReadonlySet<BlockId>, from: NodeId): Generator<NodeId> {
  for (let [block, end] = [blocks.of(from), from]; ;) {
    for (let node = end - 1, first = blocks.firstNode(block); node >= first; node--) yield node as NodeId;
    const edges = blocks.edgesInto(block);
    if (edges.length !== 1 || edges[0].isThrown || edges[0].from >= block || !branches.has(edges[0].from)) return;
    block = edges[0].from;
    end = blocks.endNode(block);
  }
}

function* forwards(blocks: Blocks, from: NodeId): Generator<NodeId> {
  for (let node = from + 1, end = blocks.endNode(blocks.of(from)); node < end; node++) yield node as NodeId;
}
