import type { NodeId } from '../../program/graph.js';

/** The selector Sel of the thesis's Figure 2.4. Where a set is absent, everything of that kind gets contexts. */
export interface Selection {
  readonly variables?: ReadonlySet<NodeId>;
  /** By their allocations. */
  readonly objects?: ReadonlySet<NodeId>;
}
