import { Cost, spend } from './effort.js';
import { type NodeDraft, NodeKind, NONE } from './fragment.js';

/** The definitions that reach `value` within its method, looking through the copies that `crosses` accepts. */
export function sourcesOf(
  nodes: readonly NodeDraft[],
  value: number,
  crosses: (copy: NodeDraft) => boolean = () => true,
): NodeDraft[] {
  if (value === NONE) return [];
  if (nodes[value].kind !== NodeKind.Copy) return [nodes[value]];
  const reached = new Set([nodes[value]]);
  const sources: NodeDraft[] = [];
  for (const node of reached) {
    spend(Cost.Link + node.operands.length);
    if (node.kind !== NodeKind.Copy || !crosses(node)) sources.push(node);
    else for (const operand of node.operands) if (operand !== NONE) reached.add(nodes[operand]);
  }
  return sources;
}
