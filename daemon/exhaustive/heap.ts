import { NodeKind, NONE } from '../fragment/fragment.js';
import { NO_NODE, type NodeId } from '../program/graph.js';
import { IntVector } from '../program/ints.js';
import { NO_TYPE, type TypeId } from '../program/symbols.js';
import type { Program } from './program.js';
import { EMPTY, type SetId, type SetTable } from './sets.js';
import { hasPlainUnknown, unknownClasses } from './unknown-classes.js';

/** An allocation, or the unknown object of exactly one class. */
export type ObjectId = number & { readonly brand: 'object' };

/** The objects of exactly one class. */
interface Instances {
  readonly type: TypeId;
  /** Passes a filter only if the class is known to fit it. */
  unknown: ObjectId;
  /**
   * For an open class, a second unknown object that passes wherever a missing class might let it. It arises only
   * where an open type is declared, or else every unknown `Object` would bring it to every variable.
   */
  openUnknown: ObjectId;
  readonly allocations: ObjectId[];
}

const NO_OBJECT = NONE as ObjectId;

/** The abstract objects. They are numbered along the class tree, so that a type's objects lie close together. */
export class Heap {
  readonly everything: SetId;
  readonly unknowns: SetId;
  private readonly types = new IntVector<TypeId>();
  private readonly sites = new IntVector<NodeId>();
  private readonly allocations = new Map<NodeId, ObjectId>();
  private readonly classes = new Map<TypeId, Instances>();
  private readonly subtypes = new Map<TypeId, Instances[]>();
  private readonly arrays: Instances[] = [];
  private readonly open: Instances[] = [];
  private readonly filters = new Map<TypeId, SetId>([[NO_TYPE, EMPTY]]);
  private readonly unknownsByType = new Map<TypeId, SetId>([[NO_TYPE, EMPTY]]);

  constructor(
    private readonly program: Program,
    private readonly sets: SetTable,
  ) {
    const { graph, lookups } = program;
    for (const type of this.inTreeOrder(unknownClasses(program))) this.addClass(type);
    for (const instances of this.classes.values()) {
      if (hasPlainUnknown(program, instances.type)) instances.unknown = this.addObject(instances.type, NO_NODE);
    }
    for (const instances of this.open) instances.openUnknown = this.addObject(instances.type, NO_NODE);
    this.unknowns = this.allSoFar();

    const sites = new Map([...this.classes.keys()].map((type): [TypeId, NodeId[]] => [type, []]));
    for (const node of program.nodes()) {
      if (graph.kind(node) === NodeKind.Allocation) sites.get(graph.type(node))?.push(node);
    }
    for (const { type, allocations } of this.classes.values()) {
      if (!lookups.isMissing(type))
        for (const node of sites.get(type) ?? []) allocations.push(this.addObject(type, node));
    }
    this.everything = this.allSoFar();
  }

  typeOf(object: ObjectId): TypeId {
    return this.types.at(object);
  }

  /** `NO_NODE` for an unknown object. */
  siteOf(object: ObjectId): NodeId {
    return this.sites.at(object);
  }

  members(objects: SetId): ObjectId[] {
    return this.sets.members(objects);
  }

  classesOf(objects: SetId): Set<TypeId> {
    const types = new Set<TypeId>();
    let last = NO_TYPE;
    for (const object of this.members(objects))
      if (this.typeOf(object) !== last) types.add((last = this.typeOf(object)));
    return types;
  }

  /** What an `Allocation` node makes. The instances of a missing class are unknown objects. */
  allocatedAt(node: NodeId): SetId {
    const object = this.allocations.get(node);
    if (object !== undefined) return this.sets.of([object]);
    const type = this.program.graph.type(node);
    return type !== NO_TYPE && this.program.lookups.isMissing(type) ? this.unknownOf(type) : EMPTY;
  }

  /** The objects whose class is exactly one of these. */
  instancesOf(types: Iterable<TypeId>): SetId {
    const objects: ObjectId[] = [];
    for (const type of types) {
      const instances = this.classes.get(type);
      if (!instances) continue;
      objects.push(instances.unknown, instances.openUnknown);
      for (const allocation of instances.allocations) objects.push(allocation);
    }
    return this.setOf(objects);
  }

  /** The objects that a variable of this type can hold. */
  filter(type: TypeId): SetId {
    let filter = this.filters.get(type);
    if (filter === undefined) {
      const objects: ObjectId[] = [];
      for (const { unknown, allocations } of this.subtypesOf(type)) {
        objects.push(unknown);
        for (const allocation of allocations) objects.push(allocation);
      }
      for (const { type: open, openUnknown, allocations } of this.open) {
        if (!this.program.lookups.mayBeInstance(open, type)) continue;
        objects.push(openUnknown);
        for (const allocation of allocations) objects.push(allocation);
      }
      this.filters.set(type, (filter = this.setOf(objects)));
    }
    return filter;
  }

  /** "The unknown object of type T": those of its subtypes. */
  unknownOf(type: TypeId): SetId {
    let objects = this.unknownsByType.get(type);
    if (objects === undefined) {
      const isOpen = this.program.isOpen(type);
      const all = this.subtypesOf(type).flatMap(({ unknown, openUnknown }) => [
        unknown,
        isOpen ? openUnknown : NO_OBJECT,
      ]);
      this.unknownsByType.set(type, (objects = this.setOf(all)));
    }
    return objects;
  }

  private subtypesOf(type: TypeId): readonly Instances[] {
    const { lookups } = this.program;
    if (lookups.ancestry(type).element === NO_TYPE) return this.subtypes.get(type) ?? [];
    return this.arrays.filter((array) => lookups.isSubtype(array.type, type));
  }

  private addClass(type: TypeId): void {
    const { types, isArray } = this.program.lookups.ancestry(type);
    const isOpen = this.program.isOpen(type);
    const instances: Instances = { type, unknown: NO_OBJECT, openUnknown: NO_OBJECT, allocations: [] };
    this.classes.set(type, instances);
    if (isArray) this.arrays.push(instances);
    if (isOpen) this.open.push(instances);
    for (const supertype of types) {
      const subtypes = this.subtypes.get(supertype);
      if (subtypes) subtypes.push(instances);
      else this.subtypes.set(supertype, [instances]);
    }
  }

  private addObject(type: TypeId, site: NodeId): ObjectId {
    const object = this.types.push(type) as ObjectId;
    this.sites.push(site);
    if (site !== NO_NODE) this.allocations.set(site, object);
    return object;
  }

  private allSoFar(): SetId {
    return this.sets.of(Int32Array.from({ length: this.types.length }, (_, object) => object));
  }

  private setOf(objects: readonly ObjectId[]): SetId {
    return this.sets.of(new Int32Array(objects.filter((object) => object !== NO_OBJECT)).sort());
  }

  private inTreeOrder(types: readonly TypeId[]): TypeId[] {
    const { lookups } = this.program;
    const pathTo = (type: TypeId): string => {
      const superclasses = lookups.ancestry(type).types.filter((other) => !lookups.ancestry(other).isInterface);
      return superclasses.reduce((path, other) => `${lookups.symbols.types.text(other)} ${path}`, '');
    };
    const paths = types.map((type) => ({ type, path: pathTo(type) }));
    return paths.sort((a, b) => (a.path < b.path ? -1 : 1)).map(({ type }) => type);
  }
}
