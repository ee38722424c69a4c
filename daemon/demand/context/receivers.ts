import { Access } from '../../classfile/access.js';
import { NodeKind } from '../../fragment/fragment.js';
import { type Graph, NO_NODE, type NodeId } from '../../program/graph.js';
import type { Lookups } from '../../program/lookups.js';
import { NO_TYPE, type TypeId } from '../../program/symbols.js';
import type { Declaration } from '../../program/unit.js';
import type { Frame, Frames, HeapObject } from './frames.js';

// What an object's class and its construction say about the methods that run on it. None of this takes a search.

export function isThis(graph: Graph, node: NodeId): boolean {
  if (node === NO_NODE || graph.kind(node) !== NodeKind.Parameter) return false;
  return graph.position(node) === 0 && !graph.method(node).is(Access.Static);
}

/** Whether selecting `callee` can run the method. A missing class may inherit any. */
export function mayLeadTo(callee: Declaration, method: Declaration): boolean {
  return callee === method || callee.isMissing;
}

export function mayHaveType(lookups: Lookups, object: HeapObject, type: TypeId): boolean {
  if (type === NO_TYPE) return false;
  return object.allocation ? lookups.mayBeInstance(object.type, type) : lookups.compatible(object.type, type);
}

/** Whether a variable may hold an object, by what its own definition shows. */
export function mayHold(lookups: Lookups, variable: NodeId, object: HeapObject): boolean {
  const { graph } = lookups;
  const type = graph.type(variable);
  if (type === NO_TYPE || graph.kind(variable) !== NodeKind.Allocation) return mayHaveType(lookups, object, type);
  return object.allocation ? object.allocation.node === variable : lookups.mayBeInstance(type, object.type);
}

/** Whether two may be one object, if what is allocated escapes. Frames are not compared, as recursion may join them. */
export function mayBeOne(lookups: Lookups, a: HeapObject, b: HeapObject): boolean {
  if (a.allocation && b.allocation) return a.allocation.node === b.allocation.node;
  return a.allocation ? mayHaveType(lookups, a, b.type) : mayHaveType(lookups, b, a.type);
}

/** Whether a call among an open frame's callers can make one of its activations. */
export function mayEnter(lookups: Lookups, call: NodeId, { method, receiver }: Frame): boolean {
  const { graph } = lookups;
  if (!lookups.mayCall(call, method)) return false;
  if (!receiver) return true;
  if (!mayHold(lookups, graph.base(call), receiver)) return false;
  if (graph.kind(call) !== NodeKind.CallVirtual || !receiver.allocation) return true;
  return lookups.select(receiver.type, graph.member(call)).items.some((callee) => mayLeadTo(callee, method));
}

/** The activations of a statement's method in which its base is the object. */
export function frameAround(frames: Frames, graph: Graph, statement: NodeId, object: HeapObject | undefined): Frame {
  const base = graph.base(statement);
  if (object?.allocation?.node === base) return object.allocation.frame;
  return frames.open(graph.method(statement), object && isThis(graph, base) ? object : undefined);
}

/** The calls that construct an object, outermost first, each with the constructor that it runs. */
export type Construction = readonly (readonly [call: NodeId, constructor: Declaration])[];

/** The verifier lets no other constructor run on the object (JVMS 4.10.1.9). `undefined` unless the code is plain. */
export function constructionOf(lookups: Lookups, allocation: NodeId): Construction | undefined {
  const { graph } = lookups;
  const chain: [NodeId, Declaration][] = [];
  for (let object = allocation; ;) {
    let call = NO_NODE;
    for (let at = 0, uses = graph.useCount(object); at < uses; at++) {
      const user = graph.user(object, at);
      if (graph.usePosition(object, at) !== 0 || graph.kind(user) !== NodeKind.CallSpecial) continue;
      if (!lookups.symbols.isConstructor(lookups.symbols.selectorOf(graph.member(user)))) continue;
      if (call !== NO_NODE) return undefined;
      call = user;
    }
    if (call === NO_NODE) return undefined;
    const callees = lookups.callees(call).items;
    if (callees.length !== 1 || callees[0].isMissing || chain.some(([other]) => other === call)) return undefined;
    // Deserialisation makes its objects with the constructor of a superclass.
    if (object === allocation && callees[0].owner !== graph.type(allocation)) return undefined;
    lookups.enter(callees[0]);
    chain.push([call, callees[0]]);
    if (callees[0].owner === lookups.object) return chain;
    object = graph.parameter(callees[0], 0);
  }
}
