import { Table } from '../../program/dependency.js';
import { exposerOf } from '../../program/exposed.js';
import { NO_NODE, type NodeId, parameterBehind } from '../../program/graph.js';
import type { Lookups } from '../../program/lookups.js';
import type { Frame, Frames } from './frames.js';

/** A method with more callers than this stays one frame, and so does one that is further out than `MAX_LEVELS`. */
const MAX_CALLERS = 4;
const MAX_LEVELS = 2;

/**
 * The frames in which a virtual call can be made, told apart by the callers that supply its receiver. An argument
 * then comes only from those in which the receiver selects the callee, which is condition DP-C2 of §5.3.2.2.
 */
export function framesByReceiver(lookups: Lookups, frames: Frames, call: NodeId): Frame[] {
  const { graph, pacer } = lookups;
  const found: Frame[] = [];
  /** `path` leads from the call's method outwards, and `value` is the receiver in the outermost method. */
  const split = (path: readonly NodeId[], value: NodeId): void => {
    const method = graph.method(path.at(-1) ?? call);
    const parameter = path.length < MAX_LEVELS ? parameterBehind(graph, value) : NO_NODE;
    if (parameter !== NO_NODE && exposerOf(lookups, method) === undefined) {
      const callers = lookups.statements(Table.Callers, method);
      if (callers.at(MAX_CALLERS, pacer) === undefined) {
        for (const outer of callers.items)
          if (lookups.mayCall(outer, method)) split([...path, outer], graph.operand(outer, graph.position(parameter)));
        return;
      }
    }
    if (pacer.stalled) return;
    const enter = (frame: Frame, outer: NodeId, at: number): Frame =>
      frames.enter(frame, outer, graph.method(at === 0 ? call : path[at - 1]));
    found.push(path.reduceRight(enter, frames.open(method)));
  };
  split([], lookups.callees(call).at(1, pacer) === undefined ? NO_NODE : graph.base(call));
  return found;
}
