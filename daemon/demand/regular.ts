import { NodeKind } from '../fragment/fragment.js';
import type { NodeId } from '../program/graph.js';
import { NO_TYPE, type TypeId } from '../program/symbols.js';
import type { Client } from './clients.js';
import { FlowsTo, type Goals } from './flows-to.js';
import type { AbstractObject, Interest, Solver } from './objects.js';
import { type Matcher, PointsTo } from './points-to.js';
import { drain, type Search, type StateId } from './search.js';

/**
 * RegularPT (Sridharan, Gopan, Shan and Bodík, OOPSLA 2005, §3): a load of a field matches every store to that field.
 *
 * As one field, the elements of all arrays would flow together, and `Unsafe` can write to any array that it gets hold
 * of. So an element load matches only the stores into the arrays that reach it, and yields an unknown object if one
 * of them escapes. That takes searches of its own, which are put off until the answer turns out to depend on them.
 */
export class RegularPT implements Solver, Matcher, Goals {
  private variables: Map<NodeId, PointsTo[]> | undefined;
  private allocations: Map<NodeId, FlowsTo> | undefined;
  /** The element loads that the client's own goals have reached, until it is decided what to do about them. */
  private deferred: [goal: PointsTo, load: StateId][] | undefined = [];

  constructor(
    protected readonly search: Search,
    private readonly client: Client,
  ) {}

  /** Feeds the client its objects. Returns `false` if the budget ran out first. */
  solve(): Generator<void, boolean> {
    this.client.start(this);
    return drain(this.search);
  }

  ask(variable: NodeId, filter: TypeId, interest: Interest): void {
    new PointsTo(this.search, this, filter, interest).start(variable);
  }

  matchElements(goal: PointsTo, load: StateId): void {
    const { search, deferred } = this;
    const { graph } = search.lookups;
    if (search.clock.stalled) return;
    if (deferred && goal.isAsked) {
      if (deferred.push([goal, load]) === 1) search.whenIdle({ run: () => this.settle(deferred) });
      return;
    }
    const node = search.node(load);
    this.pointsTo(graph.base(node), load).objects.listen((array) => {
      const type = this.elementType(array, graph.type(node));
      if (type === NO_TYPE) return;
      if (array.unknown) return goal.addUnknown(search.given(load, array.state), type, 'array-element');
      const flow = this.flowsTo(array);
      flow.escapes.listen((escape) => goal.addUnknown(search.given(load, array.state, escape), type, 'array-element'));
      flow.accesses.listen(({ access, state }) => {
        if (graph.kind(access) !== NodeKind.PutElement) return;
        goal.propagate(search.given(load, array.state, state), graph.storedValue(access), access);
      });
    });
  }

  /** By default the filter is the variable's own type. */
  pointsTo(variable: NodeId, from: StateId, filter: TypeId = this.search.lookups.graph.type(variable)): PointsTo {
    if (filter === NO_TYPE) filter = this.search.lookups.object;
    const goals = (this.variables ??= new Map<NodeId, PointsTo[]>()).get(variable) ?? [];
    let goal = goals.find((other) => other.filter === filter);
    if (!goal) {
      goal = new PointsTo(this.search, this, filter).start(variable, from);
      this.variables.set(variable, [...goals, goal]);
    }
    return goal;
  }

  flowsTo(allocation: AbstractObject): FlowsTo {
    let goal = (this.allocations ??= new Map<NodeId, FlowsTo>()).get(allocation.node);
    if (!goal) this.allocations.set(allocation.node, (goal = new FlowsTo(this.search, this, allocation)));
    return goal;
  }

  /** If the answer is positive with any element that the types allow, no array needs a search. */
  private settle(loads: readonly [goal: PointsTo, load: StateId][]): void {
    const { search } = this;
    const elements = loads.flatMap(([goal, load]) => {
      return goal.unknownAt(load, search.lookups.graph.type(search.node(load)), 'array-element') ?? [];
    });
    const isTolerated = this.client.tolerates?.(elements);
    if (search.clock.stalled) return;
    this.deferred = undefined;
    if (!isTolerated) for (const [goal, load] of loads) this.matchElements(goal, load);
  }

  /** The type of what `array` holds. An unknown object need not be known to be an array. */
  private elementType(array: AbstractObject, loaded: TypeId): TypeId {
    const { isArray, element } = this.search.lookups.ancestry(array.type);
    return isArray || !array.unknown ? element : loaded;
  }
}
