import { AfterParameters, isCall, NodeFlag, NodeKind } from '../../fragment/fragment.js';
import { RAISED_BY_THE_JVM } from '../../fragment/models/jvm.js';
import { Table } from '../../program/dependency.js';
import { comesFromEntryPoint } from '../../program/entry-points.js';
import type { NodeId } from '../../program/graph.js';
import type { Listing } from '../../program/listing.js';
import type { TypeId } from '../../program/symbols.js';
import type { Declaration } from '../../program/unit.js';
import { CAUSES, opaqueCause } from '../points-to.js';
import type { StateId } from '../search.js';
import type { Frame, HeapObject } from './frames.js';
import { LoadMatcher } from './loads.js';
import { frameAround, isThis, mayBeOne, mayEnter, mayLeadTo } from './receivers.js';
import { framesByReceiver } from './splitting.js';
import { Role } from './states.js';

const OPERANDS_PER_STEP = 32;

/**
 * The backward traversal, from a variable in a frame to its objects. A result leads into a frame of the callee, whose
 * parameters lead back to that call alone. Which callees there are is decided by the receiver's objects in that frame.
 */
export class Backward extends LoadMatcher {
  protected step(state: StateId, role: Role, node: NodeId, frame: Frame): void {
    if (this.isNeedless(state)) return;
    switch (role) {
      case Role.Node:
        return this.followEdges(state, node, frame);
      case Role.Entry:
        return this.toArgument(state, node, frame, this.states.detail(state));
      case Role.Receiver:
        return this.dispatch(state, node, frame);
      case Role.Selector:
        return this.checkCallee(state, node, frame);
      case Role.Original:
        return this.addResized(state, node, frame);
      case Role.Caller:
        return this.checkCaller(state, node, frame);
      default:
        return this.matchLoad(state, role, node);
    }
  }

  private followEdges(state: StateId, node: NodeId, frame: Frame): void {
    const { graph } = this;
    this.lookups.enter(frame.method);
    switch (graph.kind(node)) {
      case NodeKind.Allocation:
        return this.addAllocation(state, node, frame);
      case NodeKind.Unknown:
        return this.addUnknown(state, graph.type(node), CAUSES[graph.origin(node)]);
      case NodeKind.Copy:
      case NodeKind.Return:
        if (graph.has(node, NodeFlag.Resized)) this.followResized(state, node, frame);
        return this.crossOperands(state, node, frame);
      case NodeKind.Parameter:
        if (frame.isOpen) return this.crossCallers(state, node, frame);
        this.toArgument(state, node, frame, 0);
        return this.leave(state, frame);
      case NodeKind.GetField:
      case NodeKind.GetStatic:
        return this.crossField(state, node, frame);
      case NodeKind.GetElement:
        return this.crossElement(state, node, frame);
      case NodeKind.Catch:
        return this.crossThrows(state, node, frame);
      default:
        return this.crossResult(state, node, frame);
    }
  }

  private crossOperands(state: StateId, node: NodeId, frame: Frame): void {
    const first = this.states.index(state);
    const count = this.graph.operandCount(node);
    const end = Math.min(count, first + OPERANDS_PER_STEP);
    for (let at = first; at < end; at++) this.reach(state, this.graph.operand(node, at), frame);
    if (end < count) this.states.goOn(state, 0, end);
  }

  private toArgument(state: StateId, parameter: NodeId, frame: Frame, entry: number): void {
    const { call, caller } = frame.entries[entry];
    this.crossCall(state, parameter, call, caller);
  }

  private crossCall(state: StateId, parameter: NodeId, call: NodeId, caller: Frame): void {
    const { graph } = this;
    const position = graph.position(parameter);
    let selection = this.states.selection(state);
    if (position === 0 && graph.kind(call) === NodeKind.CallVirtual)
      selection = this.pass.selections.with(selection, graph.member(call), graph.method(parameter));
    this.reach(state, graph.operand(call, position), caller, call, selection);
  }

  private crossCallers(state: StateId, parameter: NodeId, frame: Frame): void {
    const { graph, lookups, frames } = this;
    const { method, receiver } = frame;
    const isReceiver = isThis(graph, parameter);
    if (isReceiver && receiver?.allocation)
      return this.reach(state, receiver.allocation.node, receiver.allocation.frame);
    let index = this.states.index(state);
    if (index === 0) this.addExposed(state, method);
    const checks = !isReceiver && this.pass.refinement.checksCallers(parameter);
    const callers = lookups.statements(Table.Callers, method);
    for (let call; (call = this.entry(state, callers, index)) !== undefined; index++) {
      if (!mayEnter(lookups, call, frame)) continue;
      const caller = frameAround(frames, graph, call, receiver);
      const isInDoubt = checks && (receiver !== undefined || graph.kind(call) === NodeKind.CallVirtual);
      if (!isInDoubt || comesFromEntryPoint(lookups, graph.base(call))) {
        this.crossCall(state, parameter, call, caller);
        continue;
      }
      for (const narrow of receiver ? [caller] : framesByReceiver(lookups, frames, call)) {
        const filter = this.selectorsOf(call, method);
        this.takeObjects(graph.base(call), narrow, filter, state, Role.Caller, narrow.shift + call, narrow.id);
      }
    }
    this.goOn(state, index);
  }

  /** An argument is passed once some receiver of the call selects the method. */
  private checkCaller(state: StateId, parameter: NodeId, frame: Frame): void {
    if (!this.isAwaited(state)) return;
    const { graph, lookups } = this;
    const caller = this.frames.frame(this.states.object(state));
    const call = (this.states.detail(state) - caller.shift) as NodeId;
    const object = this.objectAt(this.states.premise(state));
    if (frame.receiver && !mayBeOne(lookups, object, frame.receiver)) return;
    if (graph.kind(call) === NodeKind.CallVirtual && !this.selects(state, object, call, frame.method)) return;
    this.crossCall(state, parameter, call, caller);
    this.cancel(state);
  }

  /** Likewise for a result, where the search for all the receivers of the call went too far. */
  private checkCallee(state: StateId, call: NodeId, frame: Frame): void {
    const callee = this.graph.method(this.states.detail(state) as NodeId);
    if (!this.isAwaited(state) || !this.selects(state, this.objectAt(this.states.premise(state)), call, callee)) return;
    if (this.search.clock.stalled) return;
    this.toReturn(state, call, frame, callee);
    this.cancel(state);
  }

  /** Only an instance of its own class can select a method. */
  private selectorsOf(call: NodeId, method: Declaration): TypeId {
    const named = this.lookups.symbols.ownerOf(this.graph.member(call));
    return this.lookups.isSubtype(method.owner, named) ? method.owner : named;
  }

  /** Whether the call may run the method on the object. If the answer is further down a long list, it goes on there. */
  private selects(state: StateId, object: HeapObject, call: NodeId, method: Declaration): boolean {
    if (object.isAny) return true;
    const callees = this.selectedBy(object, call);
    let index = this.states.index(state);
    for (let callee; (callee = this.entry(state, callees, index)) !== undefined; index++)
      if (mayLeadTo(callee, method)) return true;
    this.goOn(state, index);
    return false;
  }

  private toReturn(state: StateId, call: NodeId, frame: Frame, callee: Declaration): void {
    this.reach(
      state,
      this.graph.afterParameters(callee, AfterParameters.Return),
      this.frames.enter(frame, call, callee),
      call,
    );
  }

  private crossResult(state: StateId, call: NodeId, frame: Frame): void {
    const { graph, lookups } = this;
    const callees = lookups.callees(call);
    if (this.states.index(state) > 0 || !this.pass.refinement.dispatches(call, callees))
      return this.goOn(state, this.enterCallees(state, call, frame, callees));
    const named = lookups.symbols.ownerOf(graph.member(call));
    this.takeObjects(graph.base(call), frame, named, state, Role.Receiver, call);
  }

  private dispatch(state: StateId, call: NodeId, frame: Frame): void {
    const receiver = this.objectAt(this.states.premise(state));
    this.goOn(state, this.enterCallees(state, call, frame, this.selectedBy(receiver, call), receiver.isAny));
  }

  /** Goes to what the callees return, or without a frame to what they throw. Returns the index at which it stopped. */
  private enterCallees(
    state: StateId,
    call: NodeId,
    frame: Frame | undefined,
    callees: Listing<Declaration>,
    isGuess = false,
  ): number {
    const { graph, lookups, frames, search } = this;
    const type = graph.type(search.node(state));
    let index = this.states.index(state);
    for (let callee; (callee = this.callee(state, callees, index)) !== undefined; index++) {
      if (callee.isMissing) this.meetMissing(state, callee.owner, type);
      else if (lookups.isOpaque(call, callee)) this.addUnknown(state, type, opaqueCause(callee));
      else if (!frame)
        this.reach(state, graph.afterParameters(callee, AfterParameters.Thrown), frames.open(callee), call);
      else if (!isGuess || !this.pass.refinement.isDoubted(call, callee)) this.toReturn(state, call, frame, callee);
      else
        this.takeObjects(
          graph.base(call),
          frame,
          this.selectorsOf(call, callee),
          state,
          Role.Selector,
          graph.firstNode(callee),
        );
    }
    return index;
  }

  /** Each node in the handler's range is a part. Exceptions get no context, as they pass through so many frames. */
  private crossThrows(state: StateId, handler: NodeId, frame: Frame): void {
    const { graph, lookups, states } = this;
    if (states.part(state) === 0 && states.index(state) === 0) {
      for (const name of RAISED_BY_THE_JVM) this.addUnknown(state, lookups.symbols.types.intern(name), 'exception');
    }
    const node = (graph.nodeFrom(frame.method, graph.offset(handler)) + states.part(state)) as NodeId;
    if (node >= frame.method.endNode || graph.offset(node) >= graph.rangeEnd(handler)) return;
    if (graph.kind(node) === NodeKind.Throw) this.reach(state, graph.operand(node, 0), frame, node);
    this.goOn(
      state,
      isCall(graph.kind(node)) ? this.enterCallees(state, node, undefined, lookups.callees(node)) : 0,
      true,
    );
  }
}
