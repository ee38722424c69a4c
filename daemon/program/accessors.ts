import { Access } from '../classfile/access.js';
import { AfterParameters, NodeKind } from '../fragment/fragment.js';
import { type Graph, NO_NODE, type NodeId } from './graph.js';
import type { Declaration } from './unit.js';

// Getters and setters count as inlined into their callers (§5.1 of the demand-driven paper): each call is an access
// of its own, whose base is the call's receiver. Otherwise all the objects that share an accessor would share a field.

/** The one node in the body of an instance method, if that is an access of this kind to a field of `this`. */
function soleAccess(graph: Graph, method: Declaration, kind: NodeKind): NodeId {
  if (method.is(Access.Static)) return NO_NODE;
  const node = graph.afterParameters(method, AfterParameters.Body);
  const isSole = node + 1 === method.endNode && graph.kind(node) === kind;
  return isSole && graph.base(node) === graph.parameter(method, 0) ? node : NO_NODE;
}

/** The load in `T get() { return this.f; }`, or `NO_NODE` if the method is anything else. */
export function getterLoad(graph: Graph, method: Declaration): NodeId {
  const load = soleAccess(graph, method, NodeKind.GetField);
  const result = graph.afterParameters(method, AfterParameters.Return);
  return load !== NO_NODE && graph.operandCount(result) === 1 && graph.operand(result, 0) === load ? load : NO_NODE;
}

/** The store in `void set(T value) { this.f = value; }`, or `NO_NODE` if the method is anything else. */
export function setterStore(graph: Graph, method: Declaration): NodeId {
  const store = soleAccess(graph, method, NodeKind.PutField);
  if (store === NO_NODE || graph.operandCount(graph.afterParameters(method, AfterParameters.Return)) > 0)
    return NO_NODE;
  const value = graph.storedValue(store);
  return value !== NO_NODE && value !== graph.base(store) && graph.kind(value) === NodeKind.Parameter ? store : NO_NODE;
}
