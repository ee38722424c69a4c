import { NodeFlag, NONE } from '../../fragment/fragment.js';
import { type Graph, NO_NODE, type NodeId } from '../../program/graph.js';
import type { Listing } from '../../program/listing.js';
import type { Lookups } from '../../program/lookups.js';
import type { TypeId } from '../../program/symbols.js';
import type { Declaration } from '../../program/unit.js';
import { type Goal, NO_STATE, type Search, type StateId } from '../search.js';
import type { Frame, Frames, HeapObject } from './frames.js';
import type { Pass } from './pass.js';
import { Role, type States } from './states.js';
import { appended, NOTHING, type Subscription, Topic } from './subscriptions.js';

/** The worklist of `addDemand`, which is empty between its calls. */
const pending: Traversal[] = [];

/** How many entries of a list one step handles. */
const CHUNK = 8;

/**
 * One walk over pairs of a node and a frame. It may wait for the findings of others, and pays for those that it starts.
 * One that costs too much is cut off, with a last finding that covers all that it could have found.
 */
export abstract class Traversal implements Goal {
  /** It has made a finding that covers all others. */
  protected isClosed = false;
  protected readonly id: number;
  protected readonly search: Search;
  protected readonly lookups: Lookups;
  protected readonly graph: Graph;
  protected readonly states: States;
  protected readonly frames: Frames;
  protected start = NO_STATE;
  private isCutOff = false;
  private spent = 0;
  private readonly cap: number;
  /** The open subscriptions of traversals that are wanted themselves. */
  private demand: number;
  private findings: StateId[] = NOTHING;
  private topics: number[] = NOTHING;
  private takers: Subscription[] = NOTHING;
  private sources: Subscription[] = NOTHING;

  /** One without a sponsor is wanted for its own sake, and is never cut off. */
  constructor(
    protected readonly pass: Pass,
    private readonly sponsor: Traversal | undefined,
    readonly origin: NodeId,
  ) {
    this.cap = pass.refinement.capOf(origin);
    this.search = pass.search;
    this.lookups = pass.search.lookups;
    this.graph = pass.search.lookups.graph;
    this.states = pass.states;
    this.frames = pass.frames;
    this.id = pass.search.addGoal(this);
    this.demand = sponsor ? 0 : 1;
  }

  get isWanted(): boolean {
    return this.demand > 0 && !this.isClosed;
  }

  expand(state: StateId): void {
    if (state === this.start) this.begin();
    else this.step(state, this.states.role(state), this.search.node(state), this.frameOf(state));
    if (this.search.clock.stalled) return;
    for (let payer = this as Traversal; payer.sponsor; payer = payer.sponsor) {
      if (++payer.spent <= payer.cap || payer.isClosed) continue;
      payer.isCutOff = true;
      payer.giveUp();
    }
  }

  /** Whether this is the finding that closed it, and its cost was the reason. */
  wasCutOffAt(finding: StateId): boolean {
    return this.isCutOff && this.findings.at(-1) === finding;
  }

  /** Has a state leave its frame again, by an entry that recursion has added. */
  leaveBy(state: StateId, entry: number): void {
    this.fork(state, Role.Entry, entry);
  }

  protected abstract begin(): void;

  protected abstract step(state: StateId, role: Role, node: NodeId, frame: Frame): void;

  /** Closes it without a look-up. */
  protected abstract giveUp(): void;

  protected frameOf(state: StateId): Frame {
    return this.frames.frame(this.states.frame(state));
  }

  protected objectAt(state: StateId): HeapObject {
    return this.frames.object(this.states.object(state));
  }

  protected isEmpty({ allocation }: HeapObject): boolean {
    return allocation !== undefined && this.graph.has(allocation.node, NodeFlag.Empty);
  }

  protected fork(state: StateId, role: Role, detail: number, object: number = NONE): void {
    if (this.states.isNewWork(state, role, detail)) this.states.fork(state, role, detail, object);
  }

  /** Has each object of a variable dealt with in `role`, at this state's node and frame. */
  protected takeObjects(
    variable: NodeId,
    frame: Frame,
    filter: TypeId,
    state: StateId,
    role: Role,
    detail: number,
    object: number = NONE,
  ): void {
    if (variable === NO_NODE || !this.states.isNewWork(state, role, detail)) return;
    this.subscribe(this.pass.objectsOf(variable, frame, filter, this), state, role, detail, object, Topic.All);
  }

  /** Likewise for the accesses to an object that have this topic, and for the news that track of it was lost. */
  protected takeUses(of: HeapObject, state: StateId, role: Role, detail: number, object: number, topic: number): void {
    if (this.states.isNewWork(state, role, detail))
      this.subscribe(this.pass.usesOf(of, this), state, role, detail, object, topic);
  }

  /** Whether a finding of a forward traversal is the one that closed it. */
  protected isLost(finding: StateId): boolean {
    return this.states.object(finding) !== NONE;
  }

  /** Whether it was lost without being known to escape. */
  protected isVague(finding: StateId): boolean {
    return this.objectAt(finding).isAny;
  }

  private subscribe(
    source: Traversal,
    state: StateId,
    role: Role,
    detail: number,
    object: number,
    topic: number,
  ): void {
    const subscription = {
      source,
      taker: this,
      number: this.sources.length,
      state,
      role,
      detail,
      object,
      topic,
      isOpen: true,
    };
    source.takers = appended(source.takers, subscription);
    this.sources = appended(this.sources, subscription);
    if (this.isWanted) source.addDemand(1);
    // The finding that closed it covers the earlier ones.
    for (let at = source.isClosed ? source.findings.length - 1 : 0; at < source.findings.length; at++)
      source.deliver(subscription, at);
  }

  /** Whether the subscription that made this state still wants it. */
  protected isAwaited(state: StateId): boolean {
    return this.subscriptionOf(state).isOpen;
  }

  /** Ends the subscription that made this state. This must be the last thing that an expansion does. */
  protected cancel(state: StateId): void {
    const subscription = this.subscriptionOf(state);
    if (this.search.clock.stalled || !subscription.isOpen) return;
    subscription.isOpen = false;
    if (this.isWanted) subscription.source.addDemand(-1);
  }

  protected publish(finding: StateId, topic: number = Topic.All): void {
    const at = this.findings.length;
    this.topics = appended(this.topics, topic);
    this.findings = appended(this.findings, finding);
    for (const subscription of this.takers) this.deliver(subscription, at);
  }

  /** Publishes a last finding, and lets go of all that it waits for. */
  protected close(finding: StateId): void {
    const wasWanted = this.isWanted;
    this.isClosed = true;
    this.publish(finding);
    if (wasWanted) for (const { source, isOpen } of this.sources) if (isOpen) source.addDemand(-1);
  }

  /** The entry at `index` of the chunk that a state handles, or `undefined` at the end of either. */
  protected entry<T>(state: StateId, listing: Listing<T>, index: number): T | undefined {
    return index < this.states.index(state) + CHUNK && !this.isClosed
      ? listing.at(index, this.search.clock)
      : undefined;
  }

  /** `entry`, for a list of methods whose fragments are wanted next. */
  protected callee(state: StateId, callees: Listing<Declaration>, index: number): Declaration | undefined {
    const callee = this.entry(state, callees, index);
    if (callee) this.lookups.read(callee);
    return this.search.clock.stalled ? undefined : callee;
  }

  /** After a loop over `entry` that ended at `index`: goes on with the rest of the list, or with the next part. */
  protected goOn(state: StateId, index: number, hasNextPart = false): void {
    const { states } = this;
    if (index === states.index(state) + CHUNK) states.goOn(state, states.part(state), index);
    else if (hasNextPart) states.goOn(state, states.part(state) + 1, 0);
  }

  /** Leaves a frame by each of its entries, those that it gains later included. */
  protected leave(state: StateId, frame: Frame): void {
    if (this.search.clock.stalled) return;
    if (frame.depth > 0 && frame.leavers?.at(-1) !== state) frame.leavers = appended(frame.leavers, state);
    for (let entry = 1; entry < frame.entries.length; entry++) this.leaveBy(state, entry);
  }

  /** The methods that a call runs on an object. */
  protected selectedBy(object: HeapObject, call: NodeId): Listing<Declaration> {
    return this.lookups.selectedBy(call, object.type, Boolean(object.allocation));
  }

  private subscriptionOf(state: StateId): Subscription {
    return this.sources[this.states.subscription(state)];
  }

  private deliver(subscription: Subscription, at: number): void {
    const { taker, state, role, detail, object, topic, isOpen } = subscription;
    if (!isOpen || taker.isClosed || (this.topics[at] !== Topic.All && this.topics[at] !== topic)) return;
    this.states.deliver(state, role, detail, object, this.findings[at], subscription.number);
  }

  /** A traversal that starts or stops being wanted passes that on to those that it waits for. */
  private addDemand(change: 1 | -1): void {
    pending.push(this);
    for (let next; (next = pending.pop());) {
      const wasWanted = next.isWanted;
      next.demand += change;
      if (next.isWanted === wasWanted) continue;
      if (change > 0) this.search.wake(next);
      for (const { source, isOpen } of next.sources) if (isOpen) pending.push(source);
    }
  }
}
