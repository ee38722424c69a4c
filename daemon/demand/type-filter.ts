import { NodeKind } from '../fragment/fragment.js';
import type { NodeId } from '../program/graph.js';
import type { Lookups } from '../program/lookups.js';
import { NO_TYPE, type TypeId } from '../program/symbols.js';

/**
 * What the types say about the paths of one backward traversal. Besides the type that is asked for (§3.3), each path is
 * filtered by its bound, the lowest class among the types that it has passed. Classes form a tree, so the result does
 * not depend on the order of the worklist.
 */
export class TypeFilter {
  constructor(
    private readonly lookups: Lookups,
    readonly type: TypeId,
  ) {}

  get firstBound(): TypeId {
    const { lookups, type } = this;
    return this.isClass(type) || lookups.ancestry(type).isArray ? type : lookups.object;
  }

  /** The bound of a path that goes on to `node`, or `NO_TYPE` if the types end the path. */
  boundAt(node: NodeId, bound: TypeId): TypeId {
    const { lookups } = this;
    const type = lookups.graph.type(node);
    if (type === NO_TYPE) return NO_TYPE;
    if (lookups.graph.kind(node) === NodeKind.Allocation) {
      return lookups.mayBeInstance(type, bound) && lookups.mayBeInstance(type, this.type) ? bound : NO_TYPE;
    }
    if (type === bound || type === lookups.object) return bound;
    if (!this.passes(type, bound)) return NO_TYPE;
    return this.isClass(type) && lookups.isSubtype(type, bound) ? type : bound;
  }

  /** The type of what is left of an unknown object on a path with this bound, or `NO_TYPE` if nothing is. */
  narrow(unknown: TypeId, bound: TypeId): TypeId {
    if (unknown === NO_TYPE || !this.passes(unknown, bound)) return NO_TYPE;
    const bounded = this.lookups.isSubtype(bound, unknown) ? bound : unknown;
    return this.lookups.isSubtype(this.type, bounded) ? this.type : bounded;
  }

  /** The first filter of §3.3. */
  private passes(type: TypeId, bound: TypeId): boolean {
    return this.lookups.compatible(type, bound) && (bound === this.type || this.lookups.compatible(type, this.type));
  }

  private isClass(type: TypeId): boolean {
    const { isInterface, isArray } = this.lookups.ancestry(type);
    return !isInterface && !isArray && !this.lookups.isMissing(type);
  }
}
