import { heapOf, type Metrics } from '../../protocol/whole-program.js';
import { present } from '../demand/describe.js';
import { isVirtualSite } from '../demand/question.js';
import { isCall, NodeFlag, NodeKind } from '../fragment/fragment.js';
import { NO_NODE, type NodeId } from '../program/graph.js';
import { NO_TYPE } from '../program/symbols.js';
import type { Constraints } from './constraints.js';
import { INSENSITIVE } from './contexts/contexts.js';
import type { SetId } from './sets.js';
import type { Solution } from './solution.js';

/** The usual measures of a pointer analysis's precision. */
export function metricsOf(solution: Solution, pulse: () => void = () => undefined): Metrics {
  const { program, constraints, options, reachableMethods } = solution;
  const { graph, lookups } = program;
  const { sets, heap } = constraints;
  const counts = { callEdges: 0, virtualCalls: 0, polymorphicCalls: 0, casts: 0, castsThatMayFail: 0, variables: 0 };
  let [objects, unknowns] = [0, 0];
  // A merge has a type that all its sources have, and a cast that the types already prove is no different.
  const isCastFrom = (node: NodeId, from: NodeId): boolean =>
    graph.type(from) !== NO_TYPE && !lookups.isSubtype(graph.type(from), graph.type(node));

  const withoutContexts = projection(constraints);

  for (const method of reachableMethods) {
    for (let node = graph.firstNode(method); node < method.endNode; node++) {
      const callees = isCall(graph.kind(node)) ? solution.calleeCountOf(node) : 0;
      counts.callEdges += callees;
      if (isVirtualSite(graph, node)) {
        counts.virtualCalls++;
        if ((options.callGraph === 'hierarchy' ? solution.targetsOf(node).length : callees) > 1)
          counts.polymorphicCalls++;
      }
      if (graph.type(node) === NO_TYPE) continue;
      const held = solution.objectsAt(node);
      counts.variables++;
      objects += sets.size(withoutContexts(held));
      unknowns += sets.size(sets.intersection(held, heap.unknowns));
      if (graph.kind(node) !== NodeKind.Copy || graph.operandCount(node) !== 1) continue;
      if (graph.has(node, NodeFlag.Synthetic) || !isCastFrom(node, graph.base(node))) continue;
      counts.casts++;
      if (!sets.includes(held, solution.objectsAt(graph.base(node)))) counts.castsThatMayFail++;
    }
    pulse();
  }
  const average = (total: number): number => Math.round((100 * total) / Math.max(1, counts.variables)) / 100;
  return present({
    algorithm: options.algorithm,
    callGraph: options.callGraph ?? 'on-the-fly',
    main: options.main,
    heap: heapOf(options),
    select: options.select?.length ? options.select : undefined,
    methods: program.methodCount,
    reachableMethods: reachableMethods.length,
    methodContexts: constraints.frames.all.length,
    ...counts,
    averagePointsToSize: average(objects),
    averageAllocations: average(objects - unknowns),
  });
}

/** Maps the objects of one allocation site to one of them. */
function projection({ policy, sets, heap }: Constraints): (objects: SetId) => SetId {
  if (policy === INSENSITIVE) return (objects) => objects;
  const known = new Map<SetId, SetId>();
  const examples = new Map<NodeId, number>();
  const project = (objects: SetId): SetId => {
    let projected = known.get(objects);
    if (projected !== undefined) return projected;
    const halves = sets.halves(objects);
    if (halves) {
      projected = sets.unionOf(halves.map(project));
    } else {
      const members = heap.members(objects).map((object) => {
        const site = heap.siteOf(object);
        if (site !== NO_NODE && !examples.has(site)) examples.set(site, object);
        return examples.get(site) ?? object;
      });
      projected = sets.of(new Int32Array(members).sort());
    }
    known.set(objects, projected);
    return projected;
  };
  return project;
}
