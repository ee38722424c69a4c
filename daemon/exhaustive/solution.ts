import type { AnalysisOptions } from '../../protocol/whole-program.js';
import type { Operand } from '../demand/clients.js';
import { NO_NODE, type NodeId } from '../program/graph.js';
import type { TypeId } from '../program/symbols.js';
import type { Declaration } from '../program/unit.js';
import type { Calls } from './calls.js';
import type { Constraints } from './constraints.js';
import type { Program } from './program.js';
import { EMPTY, type SetId } from './sets.js';

export interface PointsToSet {
  readonly allocations: readonly NodeId[];
  /** The exact classes of the unknown objects. */
  readonly unknowns: readonly TypeId[];
}

/** The result of an analysis. It holds for the revision of the world that it was computed from. */
export class Solution {
  readonly program: Program;
  /** How long the pre-analyses took, with the insensitive analysis that they read. */
  selectionMillis: number | undefined;
  private readonly overAllContexts = new Map<NodeId, SetId>();

  constructor(
    readonly options: AnalysisOptions,
    readonly constraints: Constraints,
    private readonly calls: Calls,
  ) {
    this.program = constraints.program;
  }

  get reachableMethods(): Declaration[] {
    return this.constraints.frames.methods;
  }

  pointsTo(node: NodeId): PointsToSet {
    return this.spellOut(this.objectsAt(node));
  }

  spellOut(objects: SetId): PointsToSet {
    const { sets, heap } = this.constraints;
    const allocations = heap.members(sets.difference(objects, heap.unknowns));
    return {
      allocations: [...new Set(allocations.flatMap((object) => heap.sitesOf(object)))],
      unknowns: [...heap.classesOf(sets.intersection(objects, heap.unknowns))],
    };
  }

  escapes(allocation: NodeId): boolean {
    return this.constraints.sets.overlaps(this.objectsAt(allocation), this.outside);
  }

  /** In any context of the variable. The objects keep their heap contexts. */
  objectsAt(node: NodeId): SetId {
    if (node === NO_NODE) return EMPTY;
    const { sets, frames, flow } = this.constraints;
    const known = this.overAllContexts.get(node);
    if (known !== undefined) return known;
    const all = frames.of(this.program.graph.method(node));
    if (all.length === 0) return EMPTY;
    if (all.length === 1 || !all[0].layout.isOwn(node)) return flow.objectsIn(all[0].cell(node));
    const objects = sets.unionOf(all.map((frame) => flow.objectsIn(frame.cell(node))));
    this.overAllContexts.set(node, objects);
    return objects;
  }

  objectsOf(operands: readonly Operand[]): SetId {
    const { sets, filters } = this.constraints;
    return sets.unionOf(operands.map(({ node, filter }) => filters.restrict(this.objectsAt(node), filter)));
  }

  /** The call's edges in the call graph that the analysis used. */
  calleesOf(call: NodeId): Set<Declaration> {
    return this.calls.calleesOf(call);
  }

  calleeCountOf(call: NodeId): number {
    return this.calls.calleeCountOf(call);
  }

  /** What the receivers of a virtual call select. Under the hierarchy's call graph, these can be fewer than its edges. */
  targetsOf(call: NodeId): Declaration[] {
    const { graph } = this.program;
    const receivers = this.objectsOf([{ node: graph.base(call), filter: this.program.namedClass(call) }]);
    return this.calls.dispatcher.receivers.split(graph.member(call), receivers).map(([target]) => target);
  }

  /** Whether one object at run time can be in both sets. */
  mayShare(a: SetId, b: SetId): boolean {
    return this.constraints.sets.overlaps(a, b) || this.standsFor(a, b) || this.standsFor(b, a);
  }

  private get outside(): SetId {
    return this.constraints.flow.objectsIn(this.constraints.escapes.outside);
  }

  /** Whether an unknown object of `a` may be an unknown, escaped or lent one of `b`. */
  private standsFor(a: SetId, b: SetId): boolean {
    const { sets, heap, flow, escapes } = this.constraints;
    const { lookups } = this.program;
    const unknowns = sets.intersection(a, heap.unknowns);
    if (unknowns === EMPTY) return false;
    const others = heap.classesOf(sets.intersection(b, sets.union(this.outside, flow.objectsIn(escapes.lent))));
    // A missing class stands for its missing subclasses too, which may have any other supertype.
    const mayBeOther = (type: TypeId): boolean => [...others].some((other) => lookups.compatible(type, other));
    return [...heap.classesOf(unknowns)].some(
      (type) => others.has(type) || (lookups.isMissing(type) && mayBeOther(type)),
    );
  }
}
