import { NodeKind } from '../../fragment/fragment.js';
import { NO_NODE } from '../../program/graph.js';
import { NO_STATE, type StateId } from '../search.js';
import { Backward } from './backward.js';
import type { Pass } from './pass.js';
import type { Change } from './refinement.js';
import { Role } from './states.js';
import type { Traversal } from './traversal.js';

/**
 * Refines the approximations on the paths to the objects that spoiled a pass, and on the paths that those rest on.
 * Returns `false` if there are none: then the objects really get there, as far as this rung can ever tell.
 */
export function refineTowards(pass: Pass, obstacles: readonly StateId[]): boolean {
  const { search, states, refinement } = pass;
  const changes: Change[] = [];
  const seen = new Set<StateId>();
  const ends = obstacles.filter((state) => state !== NO_STATE);
  for (const end of ends) {
    const goal = search.goalOf(end) as Traversal;
    if (goal.wasCutOffAt(end)) changes.push(refinement.forCutOff(goal.origin));
    for (let [state, next] = [end, NO_STATE]; state !== NO_STATE; next = state, state = search.parent(state)) {
      const change = goal instanceof Backward ? changeAt(pass, state, next) : undefined;
      if (change) changes.push(change);
      // A narrower search for the receivers of one callee is tried before a longer one for them all.
      if (change && states.role(state) === Role.Receiver) continue;
      if (seen.size === seen.add(state).size) break;
      if (states.premise(state) !== NO_STATE) ends.push(states.premise(state));
    }
  }
  for (const change of changes) change();
  return changes.length > 0;
}

/** For the edge by which a backward path goes on from `state` to `next`, or ends there. */
function changeAt({ search, states, frames, refinement }: Pass, state: StateId, next: StateId): Change | undefined {
  const { graph } = search.lookups;
  const [node, frame] = [search.node(state), frames.frame(states.frame(state))];
  const kind = graph.kind(node);
  if (kind === NodeKind.GetElement) return refinement.forLoad(node, frame);
  const via = next === NO_STATE ? NO_NODE : search.via(next);
  if (kind === NodeKind.GetField)
    return via === NO_NODE ? refinement.forStreamed(node, frame) : refinement.forLoad(node, frame);
  if (via === NO_NODE) return undefined;
  if (kind === NodeKind.Parameter) return refinement.forArgument(node, frame, via);
  if (states.role(state) !== Role.Receiver || !frames.object(states.object(states.premise(state))).isAny)
    return undefined;
  return refinement.forCallee(node, graph.method(search.node(next)));
}
