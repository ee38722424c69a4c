import { Access } from '../classfile/access.js';
import { NodeKind } from '../fragment/fragment.js';
import { Table } from './dependency.js';
import { type Graph, NO_NODE, type NodeId } from './graph.js';
import type { Lookups } from './lookups.js';
import { NO_TYPE } from './symbols.js';
import type { Declaration } from './unit.js';

/**
 * Whether a value is a parameter of what looks like a plug-in's entry point: a method that nothing calls, in an
 * application class that no other class constructs or calls statically. Something has loaded that class, most likely
 * to call it by a computed name. No object is known to get there, but no proof should rest on that.
 */
export function comesFromEntryPoint(lookups: Lookups, value: NodeId): boolean {
  const { graph, pacer, symbols } = lookups;
  while (value !== NO_NODE && graph.kind(value) === NodeKind.Copy && graph.operandCount(value) === 1) {
    // Going only backwards ends any cycle.
    if (graph.operand(value, 0) >= value) return false;
    value = graph.operand(value, 0);
  }
  if (value === NO_NODE || graph.kind(value) !== NodeKind.Parameter) return false;
  const method = graph.method(value);
  const { definition } = method;
  if (!definition || definition.unit.fromJdk || definition.index > 0) return false;
  lookups.enter(method);
  if (lookups.statements(Table.Callers, method).at(0, pacer) !== undefined) return false;
  const isCalledByAnotherClass = (member: Declaration): boolean => {
    if (!member.isMethod || !(member.is(Access.Static) || symbols.partsOf(member.member)[0] === '<init>')) return false;
    const callers = lookups.statements(Table.Callers, member);
    for (let index = 0, call; (call = callers.at(index, pacer)) !== undefined; index++) {
      if (graph.method(call).definition?.unit !== definition.unit && movesReference(graph, call)) return true;
    }
    return false;
  };
  return !definition.unit.declarationsOf(definition).some(isCalledByAnotherClass);
}

/** A call such as `Plugin.register()` only has the class loaded. */
function movesReference(graph: Graph, call: NodeId): boolean {
  for (let at = 0; at < graph.operandCount(call); at++) if (graph.operand(call, at) !== NO_NODE) return true;
  return graph.type(call) !== NO_TYPE;
}
