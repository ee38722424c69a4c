import { NONE } from '../../fragment/fragment.js';
import { NO_NODE, type NodeId } from '../../program/graph.js';
import { IntVector, PairMap } from '../../program/ints.js';
import type { TypeId } from '../../program/symbols.js';
import { NO_STATE, type Search, type StateId } from '../search.js';

/** What is to be done at a state. Those from `Receiver` on take a finding of another traversal. */
export const enum Role {
  /** Follow the node's own edges. */
  Node,
  /** Leave the frame by the entry whose number is `detail`. */
  Entry,
  /** Enter the callees that the hierarchy gives the call `detail`. */
  Callees,
  /** Match the load with the setter's store `detail` where an entry point calls it. */
  SetterCalls,
  /** Match the load with the stores that an entry point makes. */
  EntryPoints,
  /** Match the load with the store `detail` if its method has a caller that fits. */
  Overridden,
  /** Go on from the store `detail` to the loads of its field. */
  Loads,
  /** An object that the call `detail` is made on. */
  Receiver,
  /** An object that may make a call run this method. `object` is the call's frame, and `detail` its slot there. */
  Caller,
  /** An object that may make the call run the callee whose first node is `detail`. */
  Selector,
  /** An array that the copy resizes. */
  Original,
  /** An object that the load reads from. */
  Base,
  /** A frame in which the load's base gets to a store, or the news that track of it was lost. */
  Stored,
  /** An object that the store `detail` writes to. */
  StoreBase,
  /** The escape of an object, which lets an unknown object be the base of the store `detail`. */
  Escaped,
  /** An object that the store `detail` puts the followed object into. */
  Container,
  /** A frame in which a container gets to a load, or the news that track of it was lost. */
  Loaded,
}

const ROLE_BITS = 5;

/** No call on the path restricts the class of its objects. */
export const NO_SELECTION = NONE;

const tablesOf = new WeakMap<Search, States>();

/** What a context-sensitive search knows of each state, beside what `Search` keeps. The columns are used again. */
export class States {
  /** For `Frames`. */
  readonly frameIds = new PairMap();
  readonly objectIds = new PairMap();
  /** For whatever else is made once for a pair of numbers. */
  readonly goalIds = new PairMap();
  readonly selectionIds = new PairMap();
  readonly found = new PairMap();
  private readonly latest = new PairMap();
  private readonly forks = new PairMap();
  private readonly frames = new IntVector();
  private readonly selections = new IntVector();
  private readonly siblings = new IntVector<StateId>();
  private readonly roles = new IntVector<Role>();
  private readonly details = new IntVector();
  private readonly objects = new IntVector();
  private readonly premises = new IntVector<StateId>();
  private readonly subscriptions = new IntVector();
  private readonly parts = new IntVector();
  private readonly indexes = new IntVector();

  private constructor(private readonly search: Search) {}

  /** The empty tables for a search that has just been reset. From then on, it must get all its states from them. */
  static of(search: Search): States {
    let states = tablesOf.get(search);
    if (!states) tablesOf.set(search, (states = new States(search)));
    states.clear();
    return states;
  }

  frame(state: StateId): number {
    return this.frames.at(state);
  }

  selection(state: StateId): number {
    return this.selections.at(state);
  }

  role(state: StateId): Role {
    return this.roles.at(state);
  }

  detail(state: StateId): number {
    return this.details.at(state);
  }

  /** For a finding, its object. For a state that deals with a store, the base of the load. */
  object(state: StateId): number {
    return this.objects.at(state);
  }

  /** The finding that the state was made to take, or `NO_STATE`. */
  premise(state: StateId): StateId {
    return this.premises.at(state);
  }

  /** The number of the subscription that brought it that finding. */
  subscription(state: StateId): number {
    return this.subscriptions.at(state);
  }

  /** Where its expansion begins, if it goes on from another's. */
  part(state: StateId): number {
    return this.parts.at(state);
  }

  index(state: StateId): number {
    return this.indexes.at(state);
  }

  /** Queues the first state of a goal. */
  begin(goal: number, node: NodeId, bound: TypeId, frame: number): StateId {
    this.search.mark(goal, node, bound, NO_STATE);
    return this.add(frame, NO_SELECTION, Role.Node, NONE, NONE, NO_STATE);
  }

  /** Queues a node in a frame, unless a visit with fewer restrictions covers it. `slot` stands for the two. */
  visit(
    goal: number,
    slot: number,
    from: StateId,
    node: NodeId,
    via: NodeId,
    frame: number,
    bound: TypeId,
    selection: number,
  ): void {
    const { search } = this;
    if (search.clock.stalled) return;
    const latest = this.latest.get(goal, slot, NO_STATE) as StateId;
    for (let earlier = latest; earlier !== NO_STATE; earlier = this.siblings.at(earlier)) {
      const other = this.selections.at(earlier);
      if ((other === NO_SELECTION || other === selection) && search.lookups.isSubtype(bound, search.bound(earlier)))
        return;
    }
    search.pass(from, node, bound, via);
    const state = this.add(frame, selection, Role.Node, NONE, NONE, NO_STATE);
    this.siblings.set(state, latest);
    this.latest.set(goal, slot, state);
    search.resume(state, 0, 0);
  }

  /** A state that is not queued: a finding, or a place on a path. */
  note(from: StateId, node: NodeId, frame: number, object: number): StateId {
    this.search.pass(from, node, this.search.bound(from), NO_NODE);
    return this.add(frame, this.selection(from), Role.Node, NONE, object, NO_STATE);
  }

  /** Whether this is the first time that the state gives rise to this work. An expansion may be repeated. */
  isNewWork(state: StateId, role: Role, detail: number): boolean {
    return !this.search.clock.stalled && this.forks.set((state << ROLE_BITS) | role, detail, 0);
  }

  /** Queues further work at a state's node and frame. */
  fork(from: StateId, role: Role, detail: number, object: number, premise: StateId = NO_STATE): StateId {
    const { search } = this;
    if (premise === NO_STATE) search.pass(from, search.node(from), search.bound(from), NO_NODE);
    else search.given(from, premise);
    const state = this.add(this.frame(from), this.selection(from), role, detail, object, premise);
    search.resume(state, 0, 0);
    return state;
  }

  /** Queues the work that a subscription asks for on a finding. */
  deliver(from: StateId, role: Role, detail: number, object: number, finding: StateId, subscription: number): void {
    this.subscriptions.set(this.fork(from, role, detail, object, finding), subscription);
  }

  /** Queues the rest of a state's work, as a step of its own. This must be the last thing that an expansion does. */
  goOn(from: StateId, part: number, index: number): void {
    const { search } = this;
    if (search.clock.stalled) return;
    // The chunks of a long list hang from its first state, and do not lengthen each other's paths.
    const origin = this.part(from) + this.index(from) > 0 ? search.parent(from) : from;
    const state = this.fork(origin, this.role(from), this.detail(from), this.object(from));
    this.premises.set(state, this.premise(from));
    this.subscriptions.set(state, this.subscription(from));
    this.parts.set(state, part);
    this.indexes.set(state, index);
  }

  private add(frame: number, selection: number, role: Role, detail: number, object: number, premise: StateId): StateId {
    this.selections.push(selection);
    this.siblings.push(NO_STATE);
    this.roles.push(role);
    this.details.push(detail);
    this.objects.push(object);
    this.premises.push(premise);
    this.subscriptions.push(NONE);
    this.parts.push(0);
    this.indexes.push(0);
    return this.frames.push(frame) as StateId;
  }

  private clear(): void {
    const { frameIds, objectIds, goalIds, selectionIds, found, latest, forks } = this;
    for (const table of [frameIds, objectIds, goalIds, selectionIds, found, latest, forks]) table.clear();
    this.frames.length = this.selections.length = this.siblings.length = this.roles.length = 0;
    this.details.length = this.objects.length = this.premises.length = 0;
    this.subscriptions.length = this.parts.length = this.indexes.length = 0;
  }
}
