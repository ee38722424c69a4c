import { Access } from '../classfile/access.js';
import { AfterParameters, NodeFlag, NodeKind } from '../fragment/fragment.js';
import type { NodeId } from '../program/graph.js';
import { PairMap } from '../program/ints.js';
import type { Declaration } from '../program/unit.js';
import type { Callees } from './callees.js';
import type { Constraints } from './constraints.js';
import { type Context, NO_CONTEXT } from './contexts/contexts.js';
import { Dispatcher, type Route } from './dispatcher.js';
import type { Fields } from './fields.js';
import type { Cell, Watcher } from './flow-graph.js';
import type { Frame } from './frames.js';
import type { Ports } from './ports.js';
import type { SetId } from './sets.js';

/** One call in one frame. */
class Site implements Watcher {
  /** What it has edges to. */
  lastPorts: Ports | undefined = undefined;
  lastCallees: Callees | undefined = undefined;
  hasOpaque = false;
  inlined: Set<NodeId> | undefined = undefined;

  /** `context` is what the policy gives the callees of this call. */
  constructor(
    private readonly calls: Calls,
    readonly frame: Frame,
    readonly call: NodeId,
    readonly context: Context,
  ) {}

  see(receivers: SetId): void {
    const route = this.calls.dispatcher.dispatch(this.call, receivers, this.context);
    if (this.calls.isOnTheFly) this.calls.link(this, route);
  }
}

/** Builds the call graph, and the edges along which arguments, results and exceptions cross it. */
export class Calls {
  readonly dispatcher: Dispatcher;
  /** The call graph, without contexts. */
  private readonly linked = new Map<NodeId, Callees[]>();
  private readonly isLinked = new PairMap();

  constructor(
    private readonly constraints: Constraints,
    private readonly fields: Fields,
    readonly isOnTheFly: boolean,
  ) {
    this.dispatcher = new Dispatcher(constraints);
  }

  add(frame: Frame, call: NodeId): void {
    const { program, policy, flow } = this.constraints;
    const kind = program.graph.kind(call);
    const isModelled = program.graph.has(call, NodeFlag.Modelled);
    const isByReceiver = kind !== NodeKind.CallStatic && policy.ofReceiver !== undefined;
    const context = isModelled || isByReceiver ? NO_CONTEXT : policy.ofCall(call, frame.context);
    const site = new Site(this, frame, call, context);
    const isDispatched = kind === NodeKind.CallVirtual || (isByReceiver && !isModelled);
    if (!isDispatched || !this.isOnTheFly) this.link(site, this.dispatcher.direct(call, context));
    if (isDispatched) flow.watch(this.receiverOf(frame, call), site);
  }

  calleesOf(call: NodeId): Set<Declaration> {
    const methods = new Set<Declaration>();
    for (const callees of this.linked.get(call) ?? []) for (const method of callees.methods) methods.add(method);
    return methods;
  }

  calleeCountOf(call: NodeId): number {
    const linked = this.linked.get(call) ?? [];
    const { sets } = this.constraints;
    return sets.size(sets.unionOf(linked.map(({ numbers }) => numbers)));
  }

  link(site: Site, { callees, ports }: Route): void {
    const { program, flow } = this.constraints;
    const { graph } = program;
    const { frame, call } = site;
    if (callees !== site.lastCallees) this.linkMethods(site, (site.lastCallees = callees));
    if (ports === site.lastPorts) return;
    site.lastPorts = ports;
    const count = graph.has(call, NodeFlag.Modelled) ? 0 : ports.parameters.length;
    for (let position = 0; position < count; position++) {
      flow.connect(frame.cell(graph.operand(call, position)), ports.parameters[position]);
    }
    flow.connect(ports.result, frame.cell(call));
  }

  private receiverOf(frame: Frame, call: NodeId): Cell {
    const { program, flow } = this.constraints;
    const receiver = frame.cell(program.graph.base(call));
    return program.graph.kind(call) === NodeKind.CallVirtual
      ? flow.narrow(receiver, program.namedClass(call))
      : receiver;
  }

  /** All that does not depend on the contexts of the callees. */
  private linkMethods(site: Site, callees: Callees): void {
    const { program, flow, escapes, sources } = this.constraints;
    const { graph } = program;
    const { frame, call } = site;
    const isModelled = graph.has(call, NodeFlag.Modelled);
    if (this.isLinked.set(call, callees.id, 0)) {
      const linked = this.linked.get(call);
      if (linked) linked.push(callees);
      else this.linked.set(call, [callees]);
      for (const handler of program.handlersOf(call, frame.layout.catches)) {
        flow.connect(callees.thrown, frame.cell(handler));
        if (callees.hasOpaque) sources.addUnknown(graph.type(handler), frame.cell(handler));
      }
    }
    if (isModelled) this.lend(frame, call, callees);
    if (callees.hasOpaque && !site.hasOpaque) {
      site.hasOpaque = true;
      const passed = isModelled
        ? []
        : program.operandsOf(call).slice(graph.kind(call) === NodeKind.CallVirtual ? 1 : 0);
      for (const argument of passed) escapes.leak(frame.cell(argument));
      sources.addUnknown(graph.type(call), frame.cell(call));
    }
    for (const access of callees.accesses) {
      site.inlined ??= new Set();
      if (site.inlined.size < site.inlined.add(access).size) this.inline(frame, call, access);
    }
  }

  /**
   * A modelled call passes nothing, or the arguments of all callers would merge and escape. But its callee does run, and
   * can be asked about, so unknown objects stand in for the arguments there.
   */
  private lend(frame: Frame, call: NodeId, { bodies }: Callees): void {
    const { program, flow, frames, escapes, sources } = this.constraints;
    const { graph } = program;
    for (const callee of bodies) {
      for (const [position, argument] of program.operandsOf(call).entries()) {
        sources.addUnknown(graph.type(graph.parameter(callee, position)), frames.reach(callee).parameter(position));
        if (!callee.is(Access.Native)) flow.connect(frame.cell(argument), escapes.lent);
      }
    }
  }

  /** Gives the call its own copy of a getter's load or a setter's store. */
  private inline(frame: Frame, call: NodeId, access: NodeId): void {
    const { program, flow } = this.constraints;
    const { graph } = program;
    const accessor = graph.method(access);
    const base = flow.narrow(this.receiverOf(frame, call), accessor.owner);
    if (graph.kind(access) === NodeKind.GetField) {
      const loaded = flow.newCell(graph.type(access));
      const returned = flow.narrow(loaded, graph.type(graph.afterParameters(accessor, AfterParameters.Return)));
      this.fields.load(access, base, loaded);
      flow.connect(returned, frame.cell(call));
    } else if (!graph.has(call, NodeFlag.Modelled)) {
      const parameter = graph.storedValue(access);
      const argument = frame.cell(graph.operand(call, graph.position(parameter)));
      this.fields.store(access, base, flow.narrow(argument, graph.type(parameter)));
    }
  }
}
