import { NONE } from '../fragment/fragment.js';
import { NO_NODE, type NodeId } from '../program/graph.js';
import { IntVector, PairMap } from '../program/ints.js';
import type { Listing } from '../program/listing.js';
import { Lookups } from '../program/lookups.js';
import { NO_TYPE, type TypeId } from '../program/symbols.js';
import type { Declaration } from '../program/unit.js';
import type { World } from '../program/world.js';
import { Clock, type Turn } from './clock.js';

/** A node that a goal has reached. */
export type StateId = number & { readonly brand: 'state' };

export const NO_STATE = NONE as StateId;

/** One traversal of the graph. All the goals of a search share its worklist and its budget. */
export interface Goal {
  /**
   * Follows the edges of a state, or of a long list some of them. `part` and `index` are where the last call left off.
   * It is called again with the same arguments after a stall, so it must be safe to repeat.
   */
  expand(state: StateId, part: number, index: number): void;
  /** While nobody wants what it finds, its items are put aside at no cost, until it is woken. */
  readonly isWanted?: boolean;
}

/** Work that is not the expansion of a node. It must be safe to repeat as well. */
export interface Task {
  run(): void;
}

const enum Stop {
  /** The worklist is empty, or the client has seen enough. */
  Finished,
  Suspended,
  OutOfBudget,
}

/** How many entries of a list one item of the worklist handles. */
const CHUNK = 8;
/** How many items are handled between two looks at the clock, unless one of them read a fragment. */
const ITEMS_PER_LOOK = 6;
/** Some hundreds of megabytes. A search that grows past this has run out of budget, even if it was given none. */
const MAX_ITEMS = 4_000_000;

/** A worklist search whose whole state is data, so that it can stop after any item and go on later. */
export class Search {
  readonly clock: Clock;
  readonly lookups: Lookups;
  /** The missing classes that it has met. */
  readonly missing = new Set<TypeId>();
  /** Set by a client whose question is settled. */
  satisfied = false;
  /** Set when the world changes under it. */
  outdated = false;
  private goals: Goal[] = [];
  private tasks: Task[] = [];
  private idleTasks: Task[] = [];
  private premises = new Map<StateId, readonly StateId[]>();
  /** For a goal that is not wanted, the places of its items in the worklist. */
  private parked = new Map<Goal, number[]>();
  private readonly latest = new PairMap();
  private readonly stateGoals = new IntVector();
  private readonly nodes = new IntVector<NodeId>();
  private readonly bounds = new IntVector<TypeId>();
  private readonly parents = new IntVector<StateId>();
  private readonly vias = new IntVector<NodeId>();
  private readonly siblings = new IntVector<StateId>();
  /** The worklist. An item is a state, or the complement of a task's number. */
  private readonly items = new IntVector();
  private readonly parts = new IntVector();
  private readonly indexes = new IntVector();
  private head = 0;

  constructor(
    private readonly world: World,
    turn: Turn,
  ) {
    this.clock = new Clock(turn);
    this.lookups = new Lookups(world, this.clock);
  }

  /** How many items it has had since the last reset. */
  get size(): number {
    return this.items.length;
  }

  /** The place in the worklist of the item that is being handled. */
  get position(): number {
    return this.head;
  }

  /** Forgets the traversal. The record of look-ups and the budget go on. */
  reset(): void {
    this.satisfied = false;
    this.latest.clear();
    // `Map.clear` links the old table to the new one, so every search's objects would outlive the young generation.
    if (this.parked.size > 0) this.parked = new Map();
    if (this.premises.size > 0) this.premises = new Map();
    this.head = 0;
    this.goals = [];
    this.tasks = [];
    this.idleTasks = [];
    this.stateGoals.length = this.nodes.length = this.bounds.length = 0;
    this.parents.length = this.vias.length = this.siblings.length = 0;
    this.items.length = this.parts.length = this.indexes.length = 0;
  }

  /** Grows its tables now, for this many states, and not in the middle of a search. */
  reserve(states: number): void {
    for (let state = 0; state < states; state++) {
      this.latest.set(0, state, this.addState(0, NO_NODE, NO_TYPE, NO_STATE, NO_NODE, NO_STATE));
      this.enqueue(state, 0, 0);
    }
    this.reset();
  }

  addGoal(goal: Goal): number {
    return this.goals.push(goal) - 1;
  }

  goalOf(state: StateId): Goal {
    return this.goals[this.stateGoals.at(state)];
  }

  node(state: StateId): NodeId {
    return this.nodes.at(state);
  }

  /** A class that every object on this path must belong to. */
  bound(state: StateId): TypeId {
    return this.bounds.at(state);
  }

  parent(state: StateId): StateId {
    return this.parents.at(state);
  }

  /** The call or store that led here from the parent, or `NO_NODE`. */
  via(state: StateId): NodeId {
    return this.vias.at(state);
  }

  /** The paper's `propagate`, for a node that has passed the filters. A visit with a wider bound covers this one. */
  mark(goal: number, node: NodeId, bound: TypeId, parent: StateId, via: NodeId = NO_NODE): void {
    if (this.clock.stalled) return;
    const latest = this.latest.get(goal, node, NO_STATE) as StateId;
    for (let earlier = latest; earlier !== NO_STATE; earlier = this.siblings.at(earlier)) {
      if (this.lookups.isSubtype(bound, this.bounds.at(earlier))) return;
    }
    const state = this.addState(goal, node, bound, parent, via, latest);
    this.latest.set(goal, node, state);
    this.enqueue(state, 0, 0);
  }

  /** A state that a path only passes through. It is never expanded. */
  pass(from: StateId, node: NodeId, bound: TypeId, via: NodeId): StateId {
    return this.addState(this.stateGoals.at(from), node, bound, from, via, NO_STATE);
  }

  /** A copy of `state`, from which to follow an edge that exists only because of what other states found. */
  given(state: StateId, ...premises: StateId[]): StateId {
    const copy = this.pass(state, this.node(state), this.bound(state), NO_NODE);
    this.premises.set(copy, premises);
    return copy;
  }

  premisesOf(state: StateId): readonly StateId[] {
    return this.premises.get(state) ?? [];
  }

  /** The states from the start of its goal to `end`. */
  pathTo(end: StateId): StateId[] {
    const path: StateId[] = [];
    const goal = end === NO_STATE ? NONE : this.stateGoals.at(end);
    for (let state = end; state !== NO_STATE && this.stateGoals.at(state) === goal; state = this.parent(state))
      path.push(state);
    return path.reverse();
  }

  /** Has a state expanded again, from `part` and `index`. This must be the last thing that an expansion does. */
  resume(state: StateId, part: number, index: number): void {
    if (!this.clock.stalled) this.enqueue(state, part, index);
  }

  /**
   * The entry at `index` of a listing that an expansion began to read at `first`. At the end of a chunk it gives
   * `undefined`, as it does at the end of the list, and `goOn` tells the two apart.
   */
  entry<T>(listing: Listing<T>, first: number, index: number): T | undefined {
    return index < first + CHUNK ? listing.at(index, this.clock) : undefined;
  }

  /** `entry`, for a list of methods whose fragments are wanted next. */
  callee(callees: Listing<Declaration>, first: number, index: number): Declaration | undefined {
    const callee = this.entry(callees, first, index);
    if (callee) this.lookups.read(callee);
    return this.clock.stalled ? undefined : callee;
  }

  /** After a loop over `entry` that ended at `index`: resumes with the rest of the list, or else with the next part. */
  goOn(state: StateId, part: number, first: number, index: number, hasNextPart = false): void {
    if (index === first + CHUNK) this.resume(state, part, index);
    else if (hasNextPart) this.resume(state, part + 1, 0);
  }

  schedule(task: Task): void {
    this.enqueue(~(this.tasks.push(task) - 1), 0, 0);
  }

  /** Calls `visit` for each entry of a listing, from the worklist. A call that stalls is repeated. */
  each<T>(listing: Listing<T>, visit: (entry: T) => void): void {
    let index = 0;
    const run = (): void => {
      const entry = listing.at(index, this.clock);
      if (entry !== undefined) visit(entry);
      if (entry === undefined || this.clock.stalled) return;
      index++;
      this.schedule(task);
    };
    const task = { run };
    if (!this.clock.stalled) this.schedule(task);
  }

  wake(goal: Goal): void {
    for (const at of this.parked.get(goal) ?? [])
      this.enqueue(this.items.at(at), this.parts.at(at), this.indexes.at(at));
    this.parked.delete(goal);
  }

  /** Runs the task once the worklist is empty. What has been found by then does not depend on the order of items. */
  whenIdle(task: Task): void {
    this.idleTasks.push(task);
  }

  run(): Stop {
    const { clock, items } = this;
    const { graph, shelf } = this.world;
    for (let untilLook = ITEMS_PER_LOOK; !this.satisfied && this.hasWork();) {
      const item = items.at(this.head);
      if (item >= 0 && this.parks(this.goalOf(item as StateId))) continue;
      const part = this.parts.at(this.head);
      const index = this.indexes.at(this.head);
      const isStep = item >= 0 && part === 0 && index === 0;
      if ((isStep && clock.isOutOfSteps) || items.length > MAX_ITEMS) return Stop.OutOfBudget;
      const read = graph.size + shelf.reads;
      clock.stalled = false;
      if (item < 0) this.tasks[~item].run();
      else this.goalOf(item as StateId).expand(item as StateId, part, index);
      if (!clock.stalled || this.satisfied) {
        this.head++;
        if (isStep) clock.steps++;
        if (--untilLook > 0 && graph.size + shelf.reads === read) continue;
        untilLook = ITEMS_PER_LOOK;
        if (this.head === items.length || this.satisfied || !clock.isDue()) continue;
      }
      return clock.isOutOfTime ? Stop.OutOfBudget : Stop.Suspended;
    }
    return Stop.Finished;
  }

  private parks(goal: Goal): boolean {
    if (goal.isWanted !== false) return false;
    if (!this.parked.get(goal)?.push(this.head)) this.parked.set(goal, [this.head]);
    this.head++;
    return true;
  }

  private hasWork(): boolean {
    if (this.head === this.items.length && this.idleTasks.length > 0) {
      for (const task of this.idleTasks.splice(0)) this.schedule(task);
    }
    return this.head < this.items.length;
  }

  private addState(goal: number, node: NodeId, bound: TypeId, parent: StateId, via: NodeId, sibling: StateId): StateId {
    this.stateGoals.push(goal);
    this.bounds.push(bound);
    this.parents.push(parent);
    this.vias.push(via);
    this.siblings.push(sibling);
    return this.nodes.push(node) as StateId;
  }

  private enqueue(item: number, part: number, index: number): void {
    this.items.push(item);
    this.parts.push(part);
    this.indexes.push(index);
  }
}

/** Runs the worklist to its end, giving way whenever the turn is over. Returns `false` if the budget ran out. */
export function* drain(search: Search): Generator<void, boolean> {
  for (;;) {
    const stop = search.run();
    if (stop !== Stop.Suspended) return stop === Stop.Finished;
    yield;
  }
}
