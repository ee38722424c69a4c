import { ClassFlag } from '../../fragment/fragment.js';
import type { NodeId } from '../../program/graph.js';
import type { AbstractObject, Interest } from '../objects.js';
import { NO_STATE, type Search, type StateId } from '../search.js';
import type { Asker } from './collector.js';
import { areDisjoint, type Frame, type HeapObject } from './frames.js';

type Follow = (allocation: NodeId, frame: Frame, onLost: (state: StateId) => void) => void;

interface Side {
  readonly interest: Interest;
  /** The frames in which each allocation was found. */
  readonly frames: Map<NodeId, Frame[]>;
  hasUnknown: boolean;
}

/**
 * Stands between the traversals of two variables and a client that knows an object by its allocation alone. It holds
 * back an allocation that the other variable has only from other frames, since those are other objects.
 */
export class Pair {
  private readonly sides: Side[] = [];
  private heldBack: { side: Side; object: AbstractObject }[] = [];
  /** Who waits for an allocation to escape. */
  private readonly suspects = new Map<NodeId, (escape: StateId) => void>();
  /** Where an object was found that may be any allocation, escaped or not. */
  private anything = NO_STATE;

  constructor(
    private readonly search: Search,
    private readonly follow: Follow,
  ) {}

  side(interest: Interest): Asker {
    let side = this.sides.find((other) => other.interest === interest);
    if (!side) this.sides.push((side = { interest, frames: new Map(), hasUnknown: false }));
    return { admit: (object, inContext) => this.admit(side, object, inContext) };
  }

  whenEscaped({ node }: AbstractObject, then: (escape: StateId) => void): void {
    if (this.anything !== NO_STATE) return then(this.anything);
    this.suspects.set(node, then);
    for (const side of this.sides) for (const frame of side.frames.get(node) ?? []) this.follow(node, frame, then);
  }

  private admit(side: Side, object: AbstractObject, { allocation, isAny }: HeapObject): void {
    if (!allocation) {
      side.hasUnknown = true;
      if (isAny) this.anything = object.state;
      if (isAny) for (const then of this.suspects.values()) then(object.state);
      return side.interest.admit(object);
    }
    const { node, frame } = allocation;
    const frames = side.frames.get(node) ?? [];
    if (!frames.includes(frame)) {
      side.frames.set(node, [...frames, frame]);
      const then = this.suspects.get(node);
      if (then) this.follow(node, frame, then);
    }
    if (this.mustAdmit(side, node)) side.interest.admit(object);
    else if (this.heldBack.push({ side, object }) === 1) this.search.whenIdle(this);
  }

  /** Once nothing else is left to do, since a frame can gain entries and the other side objects. */
  run(): void {
    for (const { side, object } of this.heldBack) if (this.mustAdmit(side, object.node)) side.interest.admit(object);
  }

  private mustAdmit(side: Side, node: NodeId): boolean {
    const other = this.sides.find((candidate) => candidate !== side);
    const [own, theirs] = [side.frames.get(node) ?? [], other?.frames.get(node)];
    if (!theirs || other?.hasUnknown || this.isLambda(node)) return true;
    return own.some((a) => theirs.some((b) => !areDisjoint(a, b)));
  }

  /** A lambda's site may give the same object each time (JLS 15.27.4). */
  private isLambda(node: NodeId): boolean {
    const { graph } = this.search.lookups;
    const definitions = graph.method(node).definition?.unit.definitions ?? [];
    return definitions.some(({ type, flags }) => type === graph.type(node) && flags & ClassFlag.Lambda);
  }
}
