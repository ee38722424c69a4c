import { AfterParameters, NodeKind } from '../../fragment/fragment.js';
import type { NodeId } from '../../program/graph.js';
import { NO_TYPE } from '../../program/symbols.js';
import type { Selection } from '../contexts/selection.js';
import { EMPTY, type SetId } from '../sets.js';
import type { Solution } from '../solution.js';
import type { CallGraph } from './call-graph.js';
import { ValueFlows } from './value-flows.js';

/** A class, or an array with a class at its end. */
const OF_CLASS_TYPE = /^\[*L/;

/** Turner (the thesis's chapter 3). If `candidates` are given, no other object gets contexts. */
export function turner(andersen: Solution, calls: CallGraph, candidates?: ReadonlySet<NodeId>): Selection {
  const { graph } = calls;
  const isTopOrBottom = containment(andersen, calls);
  const selected = new ValueFlows(calls, {
    mayHaveContexts: (allocation) =>
      (candidates?.has(allocation) ?? true) && calls.hasOwnObject(allocation) && !isTopOrBottom(allocation),
    crossCall(flows, call) {
      if (graph.kind(call) !== NodeKind.CallStatic) return flows.passThroughReceiver(call);
      // A static method runs in its caller's context, as if on the caller's `this`, which every path starts from.
      flows.leaveByResult(call, flows);
      flows.leaveByArguments(call, flows);
    },
  }).selected();
  return { variables: selected, objects: selected };
}

/** Observation 3.1: an object needs no contexts if it holds no other, or if it is neither held nor returned. */
function containment(andersen: Solution, { graph, program, methods, pulse }: CallGraph): (site: NodeId) => boolean {
  const { sets } = andersen.constraints;
  const { symbols } = program.lookups;
  const holdsClass = (store: NodeId): boolean => {
    if (graph.kind(store) === NodeKind.PutField) return OF_CLASS_TYPE.test(symbols.partsOf(graph.member(store))[1]);
    if (graph.kind(store) !== NodeKind.PutElement) return false;
    const array = graph.type(graph.base(store));
    return (
      array !== NO_TYPE && (OF_CLASS_TYPE.test(symbols.types.text(array)) || !program.lookups.ancestry(array).isArray)
    );
  };
  const [bases, values]: SetId[][] = [[], []];
  for (const method of methods) {
    for (const store of graph.nodesOf(method, holdsClass)) {
      const [base, value] = [andersen.objectsAt(graph.base(store)), andersen.objectsAt(graph.storedValue(store))];
      if (base === EMPTY || value === EMPTY) continue;
      bases.push(base);
      values.push(value);
    }
    pulse();
  }
  const [holding, held] = [sets.unionOf(bases), sets.unionOf(values)];
  return (site) => {
    const object = andersen.objectsAt(site);
    const returned = andersen.objectsAt(graph.afterParameters(graph.method(site), AfterParameters.Return));
    return !sets.overlaps(object, holding) || !(sets.overlaps(object, held) || sets.overlaps(object, returned));
  };
}
