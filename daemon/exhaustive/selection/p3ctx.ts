import { NodeKind } from '../../fragment/fragment.js';
import { getterLoad, setterStore } from '../../program/accessors.js';
import { NO_NODE, type NodeId } from '../../program/graph.js';
import type { Selection } from '../contexts/selection.js';
import type { CallGraph } from './call-graph.js';
import { State, ValueFlows } from './value-flows.js';

/**
 * P3Ctx (the thesis's §5.4): the variables and objects without whose contexts k-CFA could lose precision.
 *
 * The thesis selects for contexts of any length. But k-CFA forgets a call site k calls further down, and its heap one
 * call sooner, so flows are followed only that far here: first for the last site of a context, then for the first.
 */
export function p3ctx(calls: CallGraph, k: 1 | 2): Selection {
  const last = flowsThatNeedASite(calls, undefined);
  if (k === 1) return { variables: last.selected(), objects: new Set() };
  const selected = flowsThatNeedASite(calls, last).selected();
  const deep = new Set([...last.selected()].map((node) => calls.graph.method(node)));
  const lengths = new Map(calls.methods.map((method) => [method, deep.has(method) ? 2 : 1]));
  return { variables: selected, objects: selected, lengths };
}

/** `inCallees` are the flows that need the site once a call has pushed it back. Without them, a call drops the site. */
function flowsThatNeedASite(calls: CallGraph, inCallees: ValueFlows | undefined): ValueFlows {
  const { graph, program } = calls;
  const isInlined = (call: NodeId): boolean =>
    calls
      .calleesOf(call)
      .some((callee) => getterLoad(graph, callee) !== NO_NODE || setterStore(graph, callee) !== NO_NODE);
  return new ValueFlows(calls, {
    mayHaveContexts: (allocation) => inCallees !== undefined && calls.hasOwnObject(allocation),
    crossCall(flows, call) {
      // The receiver decides where the arguments go and where the result comes from.
      if (graph.kind(call) === NodeKind.CallVirtual || isInlined(call)) flows.passThroughReceiver(call);
      if (!inCallees) return;
      // A path enters a call whatever its receiver is, even one that comes from a static field.
      const isEntered = program.operandsOf(call).some((operand) => flows.is(operand, State.Flows));
      if (isEntered) flows.leaveByResult(call, inCallees);
      if (isEntered || flows.is(call, State.Inverse)) flows.leaveByArguments(call, inCallees);
    },
  });
}
