import { NodeKind } from '../../fragment/fragment.js';
import type { NodeId } from '../../program/graph.js';
import type { TypeId } from '../../program/symbols.js';
import { type AbstractObject, type Interest, isOpenEnded, mayBeSame, type Solver } from '../objects.js';
import type { Client } from '../clients.js';
import { NO_STATE, type Search, type StateId } from '../search.js';
import { type Condition, lowestType, mayMeet, type Pointees } from './pointees.js';

/**
 * Stands between a client and a lower rung. Where the client asks for a variable, the rung is asked for the sources of
 * that variable's tokens, and the client gets those of their objects that meet the conditions on the way.
 */
export class Boundary implements Client {
  /** `within` is a set that the variable's objects are already known to lie in. */
  constructor(
    private readonly search: Search,
    private readonly client: Client,
    private readonly pointees: ReadonlyMap<NodeId, Pointees>,
    private readonly within?: readonly AbstractObject[],
  ) {}

  get isPositive(): boolean {
    return this.client.isPositive;
  }

  get obstacles(): readonly StateId[] {
    return this.client.obstacles;
  }

  /** Takes each token of the boundary for any object of its type. */
  consultHierarchy(): void {
    const { graph } = this.search.lookups;
    this.start({
      ask: (node, _, interest) => {
        const unknown = graph.kind(node) === NodeKind.Allocation ? undefined : 'declared-type';
        interest.admit({ node, type: graph.type(node), unknown, state: NO_STATE });
      },
    });
  }

  tolerates(objects: readonly AbstractObject[]): boolean {
    return this.client.tolerates?.(objects) ?? false;
  }

  start(lower: Solver): void {
    const { lookups } = this.search;
    const ask = (variable: NodeId, filter: TypeId, interest: Interest): void => {
      for (const { token, conditions, onward } of this.pointees.get(variable) ?? []) {
        const admit = (found: AbstractObject): void => {
          for (const object of this.known(found)) {
            const narrowed = this.narrow(object, [...conditions, filter]);
            if (narrowed && !this.search.clock.stalled) interest.admit({ ...narrowed, onward });
          }
        };
        const lowest = lowestType(lookups, filter, conditions);
        for (const source of token.sources) lower.ask(source, lowest, { admit, ignores: interest.ignores });
      }
    };
    this.client.start({ ask, whenEscaped: lower.whenEscaped?.bind(lower) });
  }

  /** Those objects of the set `within` that the object may be, and the object itself where it says more. */
  private known(object: AbstractObject): AbstractObject[] {
    const { lookups } = this.search;
    if (!this.within) return [object];
    return this.within.flatMap((other) => {
      if (!object.unknown && !other.unknown) return other.node === object.node ? object : [];
      if (!mayBeSame(lookups, object, other)) return [];
      const saysMore = !object.unknown || (other.unknown && lookups.isSubtype(object.type, other.type));
      return saysMore ? object : { ...other, state: object.state, onward: undefined };
    });
  }

  private narrow(object: AbstractObject, conditions: readonly Condition[]): AbstractObject | undefined {
    const { lookups } = this.search;
    if (!isOpenEnded(object))
      return conditions.every((condition) => mayMeet(lookups, object.type, condition)) ? object : undefined;
    const type = lowestType(lookups, object.type, conditions);
    const mayHold = (condition: Condition): boolean =>
      condition < 0 ? mayMeet(lookups, type, condition) : lookups.compatible(object.type, condition as TypeId);
    const isNot = conditions.flatMap((condition) => (condition < 0 ? (~condition as TypeId) : []));
    return conditions.every(mayHold) ? { ...object, type, isNot } : undefined;
  }
}
