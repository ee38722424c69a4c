import { NodeKind } from '../../fragment/fragment.js';
import type { NodeId } from '../../program/graph.js';
import { NO_TYPE } from '../../program/symbols.js';
import type { Declaration } from '../../program/unit.js';
import { EMPTY, type SetId } from '../sets.js';
import type { Solution } from '../solution.js';
import type { CallGraph } from './call-graph.js';
import { exitAt, type Exits, Leaks } from './leaks.js';

/** Stands for the field of all array elements. */
const ELEMENTS = -1;

/** Conch (the thesis's Algorithm 1): the allocations whose objects depend on their contexts. */
export function conch(andersen: Solution, calls: CallGraph): Set<NodeId> {
  const { graph } = calls;
  const { sets } = andersen.constraints;
  const nodesOf = (...kinds: NodeKind[]): NodeId[] =>
    calls.methods.flatMap((method) => graph.nodesOf(method, (node) => kinds.includes(graph.kind(node))));
  const basesOf = (access: NodeId): SetId => andersen.objectsAt(graph.base(access));
  const valuesOf = (store: NodeId): SetId => andersen.objectsAt(graph.storedValue(store));
  const objectsOf = (sites: readonly NodeId[]): SetId => sets.unionOf(sites.map((site) => andersen.objectsAt(site)));
  const loads = nodesOf(NodeKind.GetField, NodeKind.GetElement).filter((load) => graph.type(load) !== NO_TYPE);
  const stores = nodesOf(NodeKind.PutField, NodeKind.PutElement).filter(
    (store) => graph.type(graph.storedValue(store)) !== NO_TYPE,
  );
  const leaks = new Leaks(calls);

  // Observations 4.1 and 4.2.
  const [read, written] = [loads, stores].map((accesses) => basesByField(andersen, accesses));
  const used = sets.unionOf([...read].map(([field, bases]) => sets.intersection(bases, written.get(field) ?? EMPTY)));
  const leaked = objectsOf(nodesOf(NodeKind.Allocation).filter((site) => leaks.leaks(site)));
  const candidates = sets.intersection(used, leaked);

  // Observation 4.3 (a).
  const fromParameters = stores.filter(
    (store) => !isOnNewThis(calls, store) && leaks.parametersBehind(graph.storedValue(store)) !== 0,
  );
  const kept = keptByConstructors(calls, leaks);
  const constructed = nodesOf(NodeKind.CallSpecial).filter((call) => !isOnNewThis(calls, call) && kept(call) !== 0);
  let dependent = sets.intersection(candidates, sets.unionOf([...fromParameters, ...constructed].map(basesOf)));

  // Observation 4.3 (b).
  for (let added = dependent; added !== EMPTY; dependent = sets.union(dependent, added)) {
    const holders = stores.filter((store) => sets.overlaps(valuesOf(store), added)).map(basesOf);
    added = sets.difference(sets.intersection(candidates, sets.unionOf(holders)), dependent);
    calls.pulse();
  }
  return new Set(andersen.spellOut(dependent).allocations);
}

function basesByField(andersen: Solution, accesses: readonly NodeId[]): Map<number, SetId> {
  const { program, constraints } = andersen;
  const { graph } = program;
  const bases = new Map<number, SetId>();
  for (const access of accesses) {
    const isField = graph.kind(access) === NodeKind.GetField || graph.kind(access) === NodeKind.PutField;
    for (const field of isField ? program.fieldsOf(access).map(({ member }) => member) : [ELEMENTS]) {
      bases.set(field, constraints.sets.union(bases.get(field) ?? EMPTY, andersen.objectsAt(graph.base(access))));
    }
  }
  return bases;
}

function isConstructor({ program }: CallGraph, method: Declaration): boolean {
  return program.lookups.symbols.isConstructor(method.selector);
}

/** Whether a constructor makes this store or call on the object that it constructs. */
function isOnNewThis(calls: CallGraph, node: NodeId): boolean {
  const method = calls.graph.method(node);
  return calls.graph.base(node) === calls.graph.parameter(method, 0) && isConstructor(calls, method);
}

/** Equation 4.2. For a call of a constructor, the caller's parameters behind what it stores into the new object. */
function keptByConstructors(calls: CallGraph, leaks: Leaks): (call: NodeId) => Exits {
  const { graph, program } = calls;
  const stored = new Map<Declaration, Exits>();
  const kept = (call: NodeId): Exits => {
    const exits = calls.calleesOf(call).reduce((all, callee) => all | (stored.get(callee) ?? 0), 0);
    const behind = (all: Exits, operand: NodeId, at: number): Exits =>
      exits & exitAt(at) ? all | leaks.parametersBehind(operand) : all;
    return program.operandsOf(call).reduce(behind, 0);
  };
  calls.summarise((method) => {
    if (!isConstructor(calls, method)) return false;
    const before = stored.get(method) ?? 0;
    let exits = before;
    for (const node of graph.nodesOf(method, (node) => isOnNewThis(calls, node))) {
      if (graph.kind(node) === NodeKind.PutField) exits |= leaks.parametersBehind(graph.storedValue(node));
      if (graph.kind(node) === NodeKind.CallSpecial) exits |= kept(node);
    }
    stored.set(method, exits);
    return exits !== before;
  });
  return kept;
}
