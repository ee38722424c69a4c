import type { Graph } from '../../program/graph.js';
import type { Contexts, Policy } from './contexts.js';
import { objectPolicy } from './object.js';

/** Type sensitivity (equation 2.3): like kOBJ, with the class that contains an allocation site in place of the site. */
export function typePolicy(contexts: Contexts, k: number, graph: Graph): Policy {
  return {
    ...objectPolicy(contexts, k),
    ofReceiver: (allocation, heap) => contexts.push(graph.method(allocation).owner, heap, k),
  };
}
