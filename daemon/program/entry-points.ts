import { Access } from '../classfile/access.js';
import { Table } from './dependency.js';
import { type Graph, NO_NODE, type NodeId, parameterBehind } from './graph.js';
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
  const parameter = parameterBehind(graph, value);
  if (parameter === NO_NODE) return false;
  const method = graph.method(parameter);
  const { definition } = method;
  if (!definition || definition.unit.fromJdk || definition.index > 0) return false;
  lookups.enter(method);
  if (lookups.statements(Table.Callers, method).at(0, pacer) !== undefined) return false;
  const isCalledByAnotherClass = (member: Declaration): boolean => {
    if (!member.isMethod || !(member.is(Access.Static) || symbols.isConstructor(member.selector))) return false;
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
