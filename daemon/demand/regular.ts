import { NodeKind } from '../fragment/fragment.js';
import type { NodeId } from '../program/graph.js';
import { NO_TYPE, type TypeId } from '../program/symbols.js';
import type { Client } from './clients.js';
import { FlowsTo, type Goals } from './flows-to.js';
import type { AbstractObject } from './objects.js';
import { type Matcher, PointsTo } from './points-to.js';
import { type Search, type StateId, Stop } from './search.js';

/**
 * RegularPT (Sridharan, Gopan, Shan and Bodík, OOPSLA 2005, §3): a load of a field matches every store to that field.
 *
 * As one field, the elements of all arrays would flow together, and `Unsafe` can write to any array that it gets hold
 * of. So an element load matches only the stores into the arrays that reach it, and yields an unknown object if one
 * of them escapes. That takes searches of its own, which are put off until the answer turns out to depend on them.
 */
export class RegularPT implements Matcher, Goals {
  private readonly variables = new Map<NodeId, PointsTo>();
  private readonly allocations = new Map<NodeId, FlowsTo>();
  private deferred: [goal: PointsTo, load: StateId][] | undefined = [];

  constructor(protected readonly search: Search) {}

  /** Feeds the client its objects. Returns `false` if the budget ran out first. */
  *solve(client: Client): Generator<void, boolean> {
    client.start(this);
    if (!(yield* drain(this.search))) return false;
    const deferred = this.deferred ?? [];
    this.deferred = undefined;
    if (this.search.satisfied || deferred.length === 0) return true;
    const settle = (): void => {
      const { graph } = this.search.lookups;
      const elements = deferred.flatMap(([goal, load]) => {
        return goal.unknownAt(load, graph.type(this.search.node(load)), 'array-element') ?? [];
      });
      if (client.tolerates?.(elements) || this.search.clock.stalled) return;
      for (const [goal, load] of deferred) this.matchElements(goal, load);
    };
    this.search.schedule({ run: settle });
    return yield* drain(this.search);
  }

  matchElements(goal: PointsTo, load: StateId): void {
    const { graph } = this.search.lookups;
    if (this.search.clock.stalled) return;
    if (this.deferred) return void this.deferred.push([goal, load]);
    const node = this.search.node(load);
    this.pointsTo(graph.base(node), load).objects.listen((array) => {
      const type = this.elementType(array, graph.type(node));
      if (type === NO_TYPE) return;
      if (array.unknown) return goal.addUnknown(load, type, 'array-element', { escape: array.state });
      const flow = this.flowsTo(array);
      flow.escapes.listen((escape) => goal.addUnknown(load, type, 'array-element', { escape }));
      flow.accesses.listen((access) => {
        if (graph.kind(access) === NodeKind.PutElement) goal.propagate(load, graph.storedValue(access), access);
      });
    });
  }

  pointsTo(variable: NodeId, from: StateId): PointsTo {
    let goal = this.variables.get(variable);
    if (!goal) {
      const type = this.search.lookups.graph.type(variable);
      goal = new PointsTo(this.search, this, type === NO_TYPE ? this.search.lookups.object : type).start(
        variable,
        from,
      );
      this.variables.set(variable, goal);
    }
    return goal;
  }

  flowsTo(allocation: AbstractObject): FlowsTo {
    let goal = this.allocations.get(allocation.node);
    if (!goal) this.allocations.set(allocation.node, (goal = new FlowsTo(this.search, this, allocation)));
    return goal;
  }

  /** The type of what `array` holds. An unknown object need not be known to be an array. */
  private elementType(array: AbstractObject, loaded: TypeId): TypeId {
    const { isArray, element } = this.search.lookups.ancestry(array.type);
    return isArray || !array.unknown ? element : loaded;
  }
}

/** Runs the worklist to its end, giving way whenever the turn is over. Returns `false` if the budget ran out. */
export function* drain(search: Search): Generator<void, boolean> {
  for (;;) {
    const stop = search.run();
    if (stop !== Stop.Suspended) return stop === Stop.Finished;
    yield;
  }
}
