import { NodeKind } from '../../fragment/fragment.js';
import { getterLoad, setterStore } from '../../program/accessors.js';
import { NO_NODE, type NodeId } from '../../program/graph.js';
import type { Selection } from '../contexts/selection.js';
import type { CallGraph } from './call-graph.js';
import { State, ValueFlows } from './value-flows.js';

/**
 * P3Ctx (the thesis's §5.4): the variables and objects without whose contexts k-CFA could lose precision. A path can
 * enter any call, even one whose receiver comes from a static field, so each call has a dummy receiver of its own.
 */
export function p3ctx(calls: CallGraph): Selection {
  const { graph, program } = calls;
  const hasAccessor = (call: NodeId): boolean =>
    calls
      .calleesOf(call)
      .some((callee) => getterLoad(graph, callee) !== NO_NODE || setterStore(graph, callee) !== NO_NODE);
  const selected = new ValueFlows(calls, {
    mayHaveContexts: () => true,
    crossCall(flows, call) {
      // The receiver decides where the arguments go and where the result comes from.
      if (graph.kind(call) === NodeKind.CallVirtual || hasAccessor(call)) flows.passThroughReceiver(call);
      const isEntered =
        flows.is(call, State.Inverse) || program.operandsOf(call).some((node) => flows.is(node, State.Flows));
      if (isEntered) flows.passThroughCallees(call);
    },
  }).select();
  return { variables: selected, objects: selected };
}
