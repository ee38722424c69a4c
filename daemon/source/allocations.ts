import { NodeKind, NONE } from '../fragment/fragment.js';
import type { NodeId } from '../program/graph.js';
import type { FileMap } from './file-map.js';
import { type Instruction, mayBeImplicit } from './instructions.js';
import type { SourceExpression } from './outline.js';
import type { Placement } from './placement.js';

/** The paper's `ClassObjectOfExpr`, backwards: the expression of each allocation, where there is no doubt about it. */
export function allocationsIn({ outline, world }: FileMap, { candidates }: Placement): Map<NodeId, SourceExpression> {
  const claims = new Map<Instruction, number[]>();
  for (const [event, instructions] of candidates) {
    for (const instruction of instructions) claims.set(instruction, [...(claims.get(instruction) ?? []), event]);
  }
  const written = outline.expressions.filter(({ event = NONE, start }) => candidates.has(event) && start !== NONE);
  const byEvent = new Map(written.map((expression) => [expression.event, expression]));
  const allocations = new Map<NodeId, SourceExpression>();
  for (const [instruction, [event, ...rivals]] of claims) {
    const expression = byEvent.get(event);
    if (!expression || rivals.length > 0 || world.graph.kind(instruction.node) !== NodeKind.Allocation) continue;
    const isCertain = candidates.get(event)?.length === 1 && !outline.events[event].isOptional;
    if (isCertain || !mayBeImplicit(instruction)) allocations.set(instruction.node, expression);
  }
  return allocations;
}
