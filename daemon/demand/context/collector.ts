import type { UnknownCause } from '../../../protocol/answers.js';
import { NONE } from '../../fragment/fragment.js';
import { exposerOf } from '../../program/exposed.js';
import { NO_NODE, type NodeId } from '../../program/graph.js';
import { NO_TYPE, type TypeId } from '../../program/symbols.js';
import type { Declaration } from '../../program/unit.js';
import type { AbstractObject } from '../objects.js';
import type { StateId } from '../search.js';
import { TypeFilter } from '../type-filter.js';
import type { Frame, HeapObject } from './frames.js';
import type { Pass } from './pass.js';
import { Role } from './states.js';
import { Traversal } from './traversal.js';

/** The client's side of a traversal that it has asked for. */
export interface Asker {
  /** It is called again for the same object if it stalls. */
  admit(object: AbstractObject, inContext: HeapObject): void;
  ignores?(bound: TypeId): boolean;
}

/** The part of the backward traversal that filters its paths by type, as `PointsTo` does, and collects their objects. */
export abstract class Collector extends Traversal {
  private readonly types: TypeFilter;
  private begun: number = NONE;

  constructor(
    pass: Pass,
    variable: NodeId,
    frame: Frame,
    private readonly filter: TypeId,
    sponsor: Traversal | undefined,
    private readonly asker?: Asker,
  ) {
    super(pass, sponsor, variable);
    this.types = new TypeFilter(this.lookups, filter);
    this.start = this.states.begin(this.id, variable, this.types.firstBound, frame.id);
  }

  protected begin(): void {
    this.reach(this.start, this.search.node(this.start), this.frameOf(this.start));
  }

  protected giveUp(): void {
    this.close(this.note(this.start, this.frames.unknown(this.filter, true)));
  }

  /** An item that is repeated after a stall goes on as it began, though what it has found may make it needless. */
  protected isNeedless(state: StateId): boolean {
    const { search, asker } = this;
    if (!asker?.ignores || this.begun === search.position) return false;
    if (asker.ignores(search.bound(state)) || search.clock.stalled) return true;
    this.begun = search.position;
    return false;
  }

  protected reach(
    from: StateId,
    node: NodeId,
    frame: Frame,
    via: NodeId = NO_NODE,
    selection: number = this.states.selection(from),
  ): void {
    const bound = this.isClosed ? NO_TYPE : this.types.boundAt(node, this.search.bound(from));
    if (bound !== NO_TYPE) this.states.visit(this.id, frame.shift + node, from, node, via, frame.id, bound, selection);
  }

  protected addAllocation(state: StateId, node: NodeId, frame: Frame): void {
    const { lookups } = this;
    const type = this.graph.type(node);
    if (lookups.isMissing(type)) return this.meetMissing(state, type, type);
    if (!lookups.ancestry(type).isInstantiable || !this.pass.selections.admits(this.states.selection(state), type))
      return;
    this.add(state, this.frames.allocated(node, frame, type), undefined);
  }

  /** An empty array has no elements, so the copies that are made of it in one place count as an array of their own. */
  protected followResized(state: StateId, copy: NodeId, frame: Frame): void {
    const original = this.graph.base(copy);
    if (!this.asker) this.takeObjects(original, frame, this.graph.type(original), state, Role.Original, copy);
  }

  protected addResized(state: StateId, copy: NodeId, frame: Frame): void {
    const original = this.objectAt(this.states.premise(state));
    if (original.isAny) return this.addUnknown(state, original.type, 'declared-type');
    if (this.isEmpty(original) && this.lookups.mayBeInstance(original.type, this.filter))
      this.add(state, this.frames.allocated(copy, frame, original.type), undefined);
  }

  /** `declared-type` stands for every object of the type, whether or not it escapes. */
  protected addUnknown(state: StateId, type: TypeId, cause: UnknownCause, exposure?: AbstractObject['exposure']): void {
    type = this.isClosed ? NO_TYPE : this.types.narrow(type, this.search.bound(state));
    if (type === NO_TYPE) return;
    if (!this.pass.selections.admitsSome(this.states.selection(state), type) || this.search.clock.stalled) return;
    // To those who wait for it, more objects would make next to no difference.
    if (type === this.filter && !this.asker && !this.pass.refinement.isTotal)
      return this.close(this.note(state, this.frames.unknown(type, true)));
    this.add(state, this.frames.unknown(type, cause === 'declared-type'), cause, exposure);
  }

  protected meetMissing(state: StateId, missing: TypeId, type: TypeId): void {
    this.search.missing.add(missing);
    this.addUnknown(state, type, 'missing-class');
  }

  protected addExposed(state: StateId, member: Declaration): boolean {
    const by = exposerOf(this.lookups, member);
    if (by === undefined) return false;
    if (by === 'missing-class')
      for (const type of this.lookups.ancestry(member.owner).missing) this.search.missing.add(type);
    this.addUnknown(state, this.graph.type(this.search.node(state)), 'exposed', { member, by });
    return true;
  }

  private add(
    state: StateId,
    object: HeapObject,
    unknown: UnknownCause | undefined,
    exposure?: AbstractObject['exposure'],
  ): void {
    const { search, asker, states } = this;
    if (search.clock.stalled || states.found.get(this.id, object.id, NONE) !== NONE) return;
    asker?.admit({ node: search.node(state), type: object.type, unknown, state, exposure }, object);
    if (search.clock.stalled) return;
    states.found.set(this.id, object.id, 0);
    if (!asker) this.publish(this.note(state, object));
  }

  private note(state: StateId, object: HeapObject): StateId {
    return this.states.note(state, this.search.node(state), this.states.frame(state), object.id);
  }
}
