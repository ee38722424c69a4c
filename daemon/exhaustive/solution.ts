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

  constructor(
    readonly options: AnalysisOptions,
    readonly constraints: Constraints,
    private readonly calls: Calls,
  ) {
    this.program = constraints.program;
  }

  get reachableMethods(): Declaration[] {
    return this.constraints.frames.all.map(({ method }) => method);
  }

  pointsTo(node: NodeId): PointsToSet {
    return this.spellOut(this.objectsAt(node));
  }

  spellOut(objects: SetId): PointsToSet {
    const { sets, heap } = this.constraints;
    return {
      allocations: heap.members(sets.difference(objects, heap.unknowns)).map((object) => heap.siteOf(object)),
      unknowns: [...heap.classesOf(sets.intersection(objects, heap.unknowns))],
    };
  }

  escapes(allocation: NodeId): boolean {
    const { sets, heap } = this.constraints;
    return sets.overlaps(heap.allocatedAt(allocation), this.outside);
  }

  objectsAt(node: NodeId): SetId {
    const { frames, flow } = this.constraints;
    const frame = node === NO_NODE ? undefined : frames.find(this.program.graph.method(node));
    return frame ? flow.objectsIn(frame.cell(node)) : EMPTY;
  }

  objectsOf(operands: readonly Operand[]): SetId {
    const { sets, heap } = this.constraints;
    const parts = operands.map(({ node, filter }) => sets.intersection(this.objectsAt(node), heap.filter(filter)));
    return parts.reduce((all, part) => sets.union(all, part), EMPTY);
  }

  /** The call's edges in the call graph that the analysis used. */
  calleesOf(call: NodeId): Set<Declaration> {
    const frame = this.constraints.frames.find(this.program.graph.method(call));
    return frame ? this.calls.calleesOf(frame, call) : new Set();
  }

  /** What the receivers of a virtual call select. Under the hierarchy's call graph, these can be fewer than its edges. */
  targetsOf(call: NodeId): Declaration[] {
    const { graph } = this.program;
    const receivers = this.objectsOf([{ node: graph.base(call), filter: this.program.namedClass(call) }]);
    return this.calls.receivers.split(graph.member(call), receivers).map(([target]) => target);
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
