import { Access } from '../classfile/access.js';
import { AfterParameters, NodeFlag, NodeKind, NONE } from '../fragment/fragment.js';
import type { NodeId } from '../program/graph.js';
import { PairMap } from '../program/ints.js';
import type { Declaration } from '../program/unit.js';
import { type Callees, CalleeTable } from './callees.js';
import type { Constraints } from './constraints.js';
import type { Fields } from './fields.js';
import type { Cell } from './flow-graph.js';
import type { Frame } from './frames.js';
import { Receivers } from './receivers.js';
import type { SetId } from './sets.js';

/** Builds the call graph, and the edges along which arguments, results and exceptions cross it. */
export class Calls {
  readonly receivers: Receivers;
  private readonly table: CalleeTable;
  private readonly linked = new Map<Cell, Callees[]>();
  private readonly inlined = new PairMap();
  /** From a method reference and a set of receivers to an index of `dispatched`. */
  private readonly dispatches = new PairMap();
  private readonly dispatched: Callees[] = [];
  private readonly byHierarchy = new Map<readonly Declaration[], Callees>();

  constructor(
    private readonly constraints: Constraints,
    private readonly fields: Fields,
    private readonly isOnTheFly: boolean,
  ) {
    this.receivers = new Receivers(constraints);
    this.table = new CalleeTable(constraints);
  }

  add(frame: Frame, call: NodeId): void {
    const { program, flow } = this.constraints;
    if (program.graph.kind(call) !== NodeKind.CallVirtual) {
      return this.link(frame, call, this.table.of(call, program.calleesOf(call)));
    }
    if (!this.isOnTheFly) {
      const methods = program.calleesOf(call);
      const callees = this.byHierarchy.get(methods) ?? this.table.of(call, methods);
      if (methods.length > 1) this.byHierarchy.set(methods, callees);
      this.link(frame, call, callees);
    }
    flow.watch(this.receiverOf(frame, call), (added) => {
      const callees = this.dispatch(call, added);
      if (this.isOnTheFly) this.link(frame, call, callees);
    });
  }

  calleesOf(frame: Frame, call: NodeId): Set<Declaration> {
    const methods = new Set<Declaration>();
    for (const callees of this.linked.get(frame.cell(call)) ?? [])
      for (const method of callees.methods) methods.add(method);
    return methods;
  }

  private receiverOf(frame: Frame, call: NodeId): Cell {
    const { program, heap, flow } = this.constraints;
    const receiver = frame.cell(program.graph.base(call));
    if (program.graph.kind(call) !== NodeKind.CallVirtual) return receiver;
    return flow.narrow(receiver, heap.filter(program.namedClass(call)));
  }

  /** Hands each receiver to the method that it selects. */
  private dispatch(call: NodeId, receivers: SetId): Callees {
    const { program, flow, frames, escapes } = this.constraints;
    const member = program.graph.member(call);
    const isModelled = program.graph.has(call, NodeFlag.Modelled);
    const key = isModelled ? ~member : member;
    const known = this.dispatches.get(key, receivers, NONE);
    if (known !== NONE) return this.dispatched[known];
    const parts = this.receivers.split(member, receivers);
    for (const [callee, selecting] of isModelled ? [] : parts) {
      flow.add(program.lookups.isOpaque(call, callee) ? escapes.outside : frames.reach(callee).parameter(0), selecting);
    }
    const methods = parts.map(([callee]) => callee);
    const callees = this.table.of(call, methods);
    this.dispatches.set(key, receivers, this.dispatched.push(callees) - 1);
    return callees;
  }

  private link(frame: Frame, call: NodeId, callees: Callees): void {
    const { program, heap, flow, escapes } = this.constraints;
    const { graph } = program;
    const result = frame.cell(call);
    const linked = this.linked.get(result);
    if (linked?.includes(callees)) return;
    if (linked) linked.push(callees);
    else this.linked.set(result, [callees]);

    const isModelled = graph.has(call, NodeFlag.Modelled);
    if (isModelled) this.lend(frame, call, callees);
    const count = isModelled ? 0 : graph.operandCount(call);
    for (let position = graph.kind(call) === NodeKind.CallVirtual ? 1 : 0; position < count; position++) {
      const argument = frame.cell(graph.operand(call, position));
      if (position < callees.parameters.length) flow.connect(argument, callees.parameters[position]);
      if (callees.hasOpaque) escapes.leak(argument);
    }
    flow.connect(callees.result, result);
    if (callees.hasOpaque) flow.add(result, heap.unknownOf(graph.type(call)));
    for (const handler of program.handlersOf(call, frame.catches)) {
      flow.connect(callees.thrown, frame.cell(handler));
      if (callees.hasOpaque) flow.add(frame.cell(handler), heap.unknownOf(graph.type(handler)));
    }
    for (const access of callees.accesses) if (this.inlined.set(result, access, 0)) this.inline(frame, call, access);
  }

  /**
   * A modelled call passes nothing, or the arguments of all callers would merge and escape. But its callee does run, and
   * can be asked about, so unknown objects stand in for the arguments there.
   */
  private lend(frame: Frame, call: NodeId, { methods }: Callees): void {
    const { program, heap, flow, frames, escapes } = this.constraints;
    const { graph, lookups } = program;
    for (const callee of methods.filter((method) => !lookups.isOpaque(call, method))) {
      for (const [position, argument] of program.operandsOf(call).entries()) {
        const type = graph.type(graph.parameter(callee, position));
        flow.add(frames.reach(callee).parameter(position), heap.unknownOf(type));
        if (!callee.is(Access.Native)) flow.connect(frame.cell(argument), escapes.lent);
      }
    }
  }

  /** Gives the call its own copy of a getter's load or a setter's store. */
  private inline(frame: Frame, call: NodeId, access: NodeId): void {
    const { program, heap, flow } = this.constraints;
    const { graph } = program;
    const accessor = graph.method(access);
    const filterOf = (node: NodeId): SetId => heap.filter(graph.type(node));
    const base = flow.narrow(this.receiverOf(frame, call), heap.filter(accessor.owner));
    if (graph.kind(access) === NodeKind.GetField) {
      const loaded = flow.newCell(filterOf(access));
      const returned = flow.narrow(loaded, filterOf(graph.afterParameters(accessor, AfterParameters.Return)));
      this.fields.load(access, base, loaded);
      flow.connect(returned, frame.cell(call));
    } else if (!graph.has(call, NodeFlag.Modelled)) {
      const parameter = graph.storedValue(access);
      const argument = frame.cell(graph.operand(call, graph.position(parameter)));
      this.fields.store(access, base, flow.narrow(argument, filterOf(parameter)));
    }
  }
}
