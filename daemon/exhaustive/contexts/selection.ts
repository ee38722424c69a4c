import type { NodeId } from '../../program/graph.js';
import type { Declaration } from '../../program/unit.js';

/** The selector Sel of the thesis's Figure 2.4. Where a set is absent, everything of that kind gets contexts. */
export interface Selection {
  readonly variables?: ReadonlySet<NodeId>;
  /** By their allocations. */
  readonly objects?: ReadonlySet<NodeId>;
  /** How many elements of a method's contexts can make a difference. By default all can. */
  readonly lengths?: ReadonlyMap<Declaration, number>;
}
