import { isFieldSite, isVirtualSite, type Question } from '../demand/question.js';
import { NodeKind } from '../fragment/fragment.js';
import type { NodeId } from '../program/graph.js';
import type { MemberId } from '../program/symbols.js';
import type { World } from '../program/world.js';
import type { SiteKind } from './resolver.js';

/** What a batch asks of each method. */
export interface BatchKind extends SiteKind {
  /** The questions in the order of offsets. They hold no nodes, so the world may change while they are asked. */
  questions(world: World, method: MemberId, isWanted: (offset: number) => boolean): Iterable<Question>;
}

function sitesOf({ graph, dispatch, symbols }: World, method: MemberId, kind: SiteKind): NodeId[] {
  const definitions = dispatch.declared(symbols.ownerOf(method), symbols.selectorOf(method));
  const nodes = definitions.flatMap((declaration) => graph.nodesOf(declaration, (node) => kind.accepts(graph, node)));
  return nodes.sort((a, b) => graph.offset(a) - graph.offset(b));
}

export function callsAt(method: MemberId, offsets: Iterable<number>): Question[] {
  return [...offsets].sort((a, b) => a - b).map((offset) => ({ kind: 'call', site: { method, offset } }));
}

export const CALLS: BatchKind = {
  noun: 'virtual call',
  accepts: isVirtualSite,
  questions(world, method, isWanted) {
    const offsets = new Set(sitesOf(world, method, CALLS).map((node) => world.graph.offset(node)));
    return callsAt(method, [...offsets].filter(isWanted));
  },
};

export const ALIASES: BatchKind = {
  noun: 'field access',
  accepts: isFieldSite,
  *questions(world, method, isWanted) {
    const { graph, symbols, dispatch } = world;
    const groups = new Map<MemberId, Map<number, boolean>>();
    const accesses = sitesOf(world, method, ALIASES).flatMap((node) => {
      const member = graph.member(node);
      const selector = symbols.selectorOf(member);
      // One field can be named through any class that inherits it.
      const field = symbols.member(
        dispatch.resolve(symbols.ownerOf(member), selector).items[0]?.owner ?? symbols.ownerOf(member),
        selector,
      );
      const writes = groups.get(field) ?? new Map<number, boolean>();
      groups.set(field, writes);
      const offset = graph.offset(node);
      const isRepeat = writes.has(offset);
      writes.set(offset, writes.get(offset) === true || graph.kind(node) === NodeKind.PutField);
      return isRepeat ? [] : { offset, writes, field: symbols.printMember(field) };
    });
    for (const { offset, writes, field } of accesses) {
      for (const [other, isWrite] of writes) {
        if (other <= offset || !(isWrite || writes.get(offset)) || !(isWanted(offset) || isWanted(other))) continue;
        yield { kind: 'alias', a: { method, offset }, b: { method, offset: other }, field };
      }
    }
  },
};
