import { Access } from '../../classfile/access.js';
import { isCall, NodeFlag, NodeKind, NONE } from '../../fragment/fragment.js';
import { Table } from '../../program/dependency.js';
import { comesFromEntryPoint } from '../../program/entry-points.js';
import { escapesAtBirth } from '../../program/escape.js';
import { isVisibleOutside } from '../../program/exposed.js';
import { NO_NODE, type NodeId } from '../../program/graph.js';
import type { Listing } from '../../program/listing.js';
import { NO_TYPE, type TypeId } from '../../program/symbols.js';
import type { Declaration } from '../../program/unit.js';
import type { StateId } from '../search.js';
import type { Frame, HeapObject } from './frames.js';
import type { Pass } from './pass.js';
import { frameAround, mayEnter } from './receivers.js';
import { NO_SELECTION, Role } from './states.js';
import { loadsOf, Topic } from './subscriptions.js';
import { Traversal } from './traversal.js';

/** How many uses of a value one step handles. */
const USES_PER_STEP = 8;

/**
 * The forward traversal of one object. Its findings are the loads and stores that have the object as their base, each
 * in a frame. It loses track of the object when that escapes, and closes.
 */
export class Forward extends Traversal {
  constructor(
    pass: Pass,
    node: NodeId,
    frame: Frame,
    private readonly type: TypeId,
    sponsor: Traversal | undefined,
    private readonly onLost?: (state: StateId) => void,
  ) {
    super(pass, sponsor, node);
    this.start = this.states.begin(this.id, node, this.type, frame.id);
  }

  protected begin(): void {
    const { start } = this;
    if (escapesAtBirth(this.lookups, this.type)) this.lose(start, false);
    else this.reach(start, this.search.node(start), this.frameOf(start), NO_NODE);
  }

  protected giveUp(): void {
    this.lose(this.start, true);
  }

  protected step(state: StateId, role: Role, node: NodeId, frame: Frame): void {
    const { states, lookups } = this;
    const statement = states.detail(state) as NodeId;
    switch (role) {
      case Role.Entry:
        return this.toResult(state, frame, states.detail(state));
      case Role.Callees:
        return this.enterCallees(state, statement, node, frame, lookups.callees(statement));
      case Role.Receiver:
        return this.enterCallees(
          state,
          statement,
          node,
          frame,
          this.selectedBy(this.objectAt(states.premise(state)), statement),
        );
      case Role.Loads:
        return this.crossLoads(state, statement);
      case Role.Container:
        return this.followContainer(state, statement, this.objectAt(states.premise(state)));
      case Role.Loaded: {
        const visit = states.premise(state);
        if (this.isLost(visit)) return this.lose(state, this.isVague(visit));
        return this.reach(state, this.search.node(visit), this.frameOf(visit), statement);
      }
      default:
        lookups.enter(frame.method);
        return this.graph.kind(node) === NodeKind.Return
          ? this.crossReturn(state, frame)
          : this.crossUses(state, node, frame);
    }
  }

  private reach(from: StateId, node: NodeId, frame: Frame, via: NodeId): void {
    const type = this.graph.type(node);
    if (this.isClosed || type === NO_TYPE || !this.lookups.mayBeInstance(this.type, type)) return;
    this.states.visit(this.id, frame.shift + node, from, node, via, frame.id, this.type, NO_SELECTION);
  }

  /** With `isVague`, the object is not known to escape: the search has only stopped short. */
  private lose(state: StateId, isVague: boolean): void {
    if (this.isClosed || this.search.clock.stalled) return;
    const { id } = this.frames.unknown(this.type, isVague);
    this.close(this.states.note(state, this.search.node(state), this.states.frame(state), id));
    this.onLost?.(state);
  }

  private crossUses(state: StateId, node: NodeId, frame: Frame): void {
    const { graph } = this;
    const uses = graph.useCount(node);
    const first = this.states.index(state);
    const end = Math.min(uses, first + USES_PER_STEP);
    for (let at = first; at < end && !this.isClosed && !this.search.clock.stalled; at++)
      this.crossUse(state, graph.user(node, at), graph.usePosition(node, at), frame);
    if (end < uses) this.states.goOn(state, 0, end);
  }

  private crossUse(state: StateId, user: NodeId, position: number, frame: Frame): void {
    const { graph, lookups } = this;
    const kind = graph.kind(user);
    if (isCall(kind)) return this.crossCall(state, user, position, frame);
    if (kind === NodeKind.Copy || kind === NodeKind.Return) return this.reach(state, user, frame, NO_NODE);
    if (kind === NodeKind.Escape || kind === NodeKind.Throw) return this.lose(state, false);
    if (kind !== NodeKind.PutStatic && position === 0) return this.report(state, user, frame);
    if (kind !== NodeKind.PutElement) {
      const fields = lookups.resolve(graph.member(user)).items;
      const isOutOfSight = (field: Declaration): boolean =>
        field.isMissing || field.member !== fields[0].member || isVisibleOutside(lookups, field);
      if (fields.some(isOutOfSight)) return this.lose(state, false);
      if (fields.length === 0) return;
      if (kind === NodeKind.PutStatic || comesFromEntryPoint(lookups, graph.base(user)))
        this.fork(state, Role.Loads, user);
      if (kind === NodeKind.PutStatic) return;
    }
    const type = kind === NodeKind.PutField ? lookups.baseType(user) : graph.type(graph.base(user));
    if (type !== NO_TYPE) this.takeObjects(graph.base(user), frame, type, state, Role.Container, user);
  }

  /** Publishes an access of which the object is the base. */
  private report(state: StateId, access: NodeId, frame: Frame): void {
    const { graph, states } = this;
    const kind = graph.kind(access);
    const isLoad = kind === NodeKind.GetField || kind === NodeKind.GetElement;
    if (graph.type(isLoad ? access : graph.storedValue(access)) === NO_TYPE) return;
    if (!states.isNewWork(state, Role.Node, access)) return;
    const topic =
      kind === NodeKind.PutField
        ? access
        : kind === NodeKind.PutElement
          ? Topic.ElementStores
          : loadsOf(this.lookups, access);
    this.publish(states.note(state, access, frame.id, NONE), topic);
  }

  /** An object escapes with whatever holds it, and comes out wherever that is read. */
  private followContainer(state: StateId, store: NodeId, container: HeapObject): void {
    if (!container.allocation) return this.lose(state, container.isAny);
    if (!this.isEmpty(container))
      this.takeUses(container, state, Role.Loaded, store, NONE, loadsOf(this.lookups, store));
  }

  private crossLoads(state: StateId, store: NodeId): void {
    const { graph, lookups } = this;
    const loads = lookups.statements(Table.Loads, lookups.resolve(graph.member(store)).items[0]);
    let index = this.states.index(state);
    for (let load; (load = this.entry(state, loads, index)) !== undefined; index++) {
      if (lookups.mayMatch(load, store)) this.reach(state, load, this.frames.open(graph.method(load)), store);
    }
    this.goOn(state, index);
  }

  private crossCall(state: StateId, call: NodeId, position: number, frame: Frame): void {
    const { graph, lookups } = this;
    if (graph.has(call, NodeFlag.Modelled)) return;
    const named = lookups.symbols.ownerOf(graph.member(call));
    if (position === 0 && graph.kind(call) === NodeKind.CallVirtual) {
      if (!lookups.mayBeInstance(this.type, named)) return;
      for (const callee of lookups.select(this.type, graph.member(call)).items)
        this.enter(state, call, callee, 0, frame);
      return;
    }
    const callees = lookups.callees(call);
    if (this.pass.refinement.dispatches(call, callees) && !comesFromEntryPoint(lookups, graph.base(call)))
      return this.takeObjects(graph.base(call), frame, named, state, Role.Receiver, call);
    const [only, second] = [callees.at(0, this.search.clock), callees.at(1, this.search.clock)];
    if (second) this.fork(state, Role.Callees, call);
    else if (only) this.enter(state, call, only, position, frame);
  }

  /** Passes the value in each place that it has among the arguments. As a receiver, it selects its own callee. */
  private enterCallees(state: StateId, call: NodeId, value: NodeId, frame: Frame, callees: Listing<Declaration>): void {
    const { graph } = this;
    const first = graph.kind(call) === NodeKind.CallVirtual ? 1 : 0;
    let index = this.states.index(state);
    for (let callee; (callee = this.entry(state, callees, index)) !== undefined; index++) {
      for (let position = first; position < graph.operandCount(call); position++)
        if (graph.operand(call, position) === value) this.enter(state, call, callee, position, frame);
    }
    this.goOn(state, index);
  }

  private enter(state: StateId, call: NodeId, callee: Declaration, position: number, frame: Frame): void {
    if (this.lookups.isOpaque(call, callee)) return this.lose(state, false);
    this.lookups.read(callee);
    if (callee.is(Access.Abstract) || this.search.clock.stalled) return;
    const parameter = this.graph.parameter(callee, position);
    // Every object gets to the constructor of `Object`, and many to other methods that ignore them.
    if (parameter === NO_NODE || this.graph.useCount(parameter) === 0) return this.lookups.enter(callee);
    this.reach(state, parameter, this.frames.enter(frame, call, callee), call);
  }

  private toResult(state: StateId, frame: Frame, entry: number): void {
    const { call, caller } = frame.entries[entry];
    this.reach(state, call, caller, call);
  }

  private crossReturn(state: StateId, frame: Frame): void {
    const { graph, lookups } = this;
    if (!frame.isOpen) {
      this.toResult(state, frame, 0);
      return this.leave(state, frame);
    }
    let index = this.states.index(state);
    if (index === 0 && isVisibleOutside(lookups, frame.method)) return this.lose(state, false);
    const callers = lookups.statements(Table.Callers, frame.method);
    for (let call; (call = this.entry(state, callers, index)) !== undefined; index++) {
      if (mayEnter(lookups, call, frame))
        this.reach(state, call, frameAround(this.frames, graph, call, frame.receiver), call);
    }
    this.goOn(state, index);
  }
}
