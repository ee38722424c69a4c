import { NodeFlag, NodeKind, NONE } from '../fragment/fragment.js';
import type { NodeId } from '../program/graph.js';
import { PairMap } from '../program/ints.js';
import type { Declaration } from '../program/unit.js';
import { type Callees, CalleeTable } from './callees.js';
import type { Constraints } from './constraints.js';
import { type Context, NO_CONTEXT } from './contexts/contexts.js';
import { type Ports, PortTable } from './ports.js';
import { Receivers, type Share } from './receivers.js';
import type { SetId } from './sets.js';

/** Where a call goes. */
export interface Route {
  readonly callees: Callees;
  readonly ports: Ports;
}

/** What a set of receivers selects. */
interface Dispatch {
  readonly callees: Callees;
  /** Of the methods that get their receivers. */
  readonly shares: readonly Share[];
  /** Where the callees' contexts do not depend on the call. */
  route: Route | undefined;
}

/** Finds the frames that calls go to, and hands each receiver to the one that it selects. */
export class Dispatcher {
  readonly receivers: Receivers;
  private readonly table: CalleeTable;
  private readonly ports: PortTable;
  private readonly dispatches: Dispatch[] = [];
  /** From a method reference, or from the callees of a special call, and a set of receivers to an index of `dispatches`. */
  private readonly known = { virtual: new PairMap(), special: new PairMap() };
  private readonly declared = new Map<readonly Declaration[], Callees>();

  constructor(private readonly constraints: Constraints) {
    this.receivers = new Receivers(constraints);
    this.table = new CalleeTable(constraints);
    this.ports = new PortTable(constraints);
  }

  /** By the hierarchy's call graph, whatever the receivers are. */
  direct(call: NodeId, context: Context): Route {
    const callees = this.declaredCallees(call);
    const isVirtual = this.constraints.program.graph.kind(call) === NodeKind.CallVirtual;
    return { callees, ports: this.ports.inContext(callees, context, isVirtual) };
  }

  /** `context` is that of the callees, unless the policy takes theirs from the receivers. */
  dispatch(call: NodeId, receivers: SetId, context: Context): Route {
    const { program, policy, flow, frames } = this.constraints;
    const dispatch = this.select(call, receivers);
    const { callees, shares } = dispatch;
    const isModelled = program.graph.has(call, NodeFlag.Modelled);
    if (policy.ofReceiver && callees.hasContexts && !isModelled) {
      return (dispatch.route ??= { callees, ports: this.ports.onReceivers(shares) });
    }
    if (!callees.hasContexts) context = NO_CONTEXT;
    if (context === NO_CONTEXT && dispatch.route) return dispatch.route;
    for (const [callee, selecting] of shares) flow.add(frames.reach(callee, context).parameter(0), selecting);
    const route = { callees, ports: this.ports.inContext(callees, context, true) };
    if (context === NO_CONTEXT) dispatch.route = route;
    return route;
  }

  private declaredCallees(call: NodeId): Callees {
    const methods = this.constraints.program.calleesOf(call);
    if (methods.length <= 1) return this.table.of(call, methods);
    const isVirtual = this.constraints.program.graph.kind(call) === NodeKind.CallVirtual;
    const callees = this.declared.get(methods) ?? this.table.of(call, methods);
    if (isVirtual) this.declared.set(methods, callees);
    return callees;
  }

  private select(call: NodeId, receivers: SetId): Dispatch {
    const { program, flow, escapes } = this.constraints;
    const { graph, lookups } = program;
    const special = graph.kind(call) === NodeKind.CallSpecial ? this.declaredCallees(call) : undefined;
    const isModelled = graph.has(call, NodeFlag.Modelled);
    const reference = special?.id ?? graph.member(call);
    const known = this.known[special ? 'special' : 'virtual'];
    const key = isModelled ? ~reference : reference;
    const index = known.get(key, receivers, NONE);
    if (index !== NONE) return this.dispatches[index];

    const all =
      special?.methods.map((method): Share => [method, receivers]) ??
      this.receivers.split(graph.member(call), receivers);
    const shares: Share[] = [];
    for (const share of isModelled ? [] : all) {
      if (lookups.isOpaque(call, share[0])) flow.add(escapes.outside, share[1]);
      else shares.push(share);
    }
    const methods = all.map(([callee]) => callee);
    const dispatch = { callees: special ?? this.table.of(call, methods), shares, route: undefined };
    known.set(key, receivers, this.dispatches.push(dispatch) - 1);
    return dispatch;
  }
}
