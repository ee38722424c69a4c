import { THROWABLE } from '../classfile/descriptors.js';
import { NONE } from '../fragment/fragment.js';
import { NO_NODE, type NodeId } from '../program/graph.js';
import { IntVector, PairMap } from '../program/ints.js';
import { NO_TYPE, type TypeId } from '../program/symbols.js';
import { type Context, NO_CONTEXT } from './contexts/contexts.js';
import type { Filters } from './filters.js';
import type { Program } from './program.js';
import { EMPTY, type SetId, type SetTable } from './sets.js';
import { hasPlainUnknown } from './unknown-classes.js';

/** An allocation in a heap context, or an unknown object of exactly one class. */
export type ObjectId = number & { readonly brand: 'object' };

/** The unknown objects come before it, so that they are one subtree of every set. */
const FIRST_ALLOCATION = 1 << 24;

const BUILDERS = ['java/lang/StringBuilder', 'java/lang/StringBuffer'];

/**
 * The abstract objects. They are asked for as the analysis goes, and numbered in batches. Each batch follows the class
 * tree, so that the objects of a type lie close together.
 */
export class Heap {
  unknowns = EMPTY;
  /** The unknown objects that pass a filter only if their class is known to fit it. */
  private plainUnknowns = EMPTY;
  /**
   * An open class has a second unknown object, which passes wherever a missing class might let it. It arises only
   * where an open type is declared, or else every unknown `Object` would bring it to every variable.
   */
  private readonly openUnknowns: ObjectId[] = [];
  private readonly unknownTypes = new IntVector<TypeId>();
  private readonly sites = new IntVector<NodeId>();
  private readonly contexts = new IntVector<Context>();
  /** From a site and a context to the object, or to `NONE` while it waits for its number. */
  private readonly allocations = new PairMap();
  private readonly wanted = new Map<TypeId, [site: NodeId, context: Context][]>();
  /** For a class whose objects are merged, their sites. The first stands for all. */
  private readonly merged = new Map<TypeId, Set<NodeId> | undefined>();
  private readonly paths = new Map<TypeId, string>();

  constructor(
    private readonly program: Program,
    private readonly sets: SetTable,
    private readonly filters: Filters,
    private readonly mergesByType: boolean,
  ) {}

  typeOf(object: ObjectId): TypeId {
    return object < FIRST_ALLOCATION ? this.unknownTypes.at(object) : this.program.graph.type(this.siteOf(object));
  }

  /** `NO_NODE` for an unknown object. */
  siteOf(object: ObjectId): NodeId {
    return object < FIRST_ALLOCATION ? NO_NODE : this.sites.at(object - FIRST_ALLOCATION);
  }

  /** All the allocations that an object stands for. */
  sitesOf(object: ObjectId): NodeId[] {
    return [...(this.mergedSites(this.typeOf(object)) ?? [this.siteOf(object)])];
  }

  contextOf(allocation: ObjectId): Context {
    return this.contexts.at(allocation - FIRST_ALLOCATION);
  }

  /** Whether it is the work of one allocation site, and not unknown or merged by type. */
  hasOneSite(object: ObjectId): boolean {
    return object >= FIRST_ALLOCATION && this.mergedSites(this.typeOf(object)) === undefined;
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

  /** "The unknown object of type T": those of its subtypes. */
  unknownOf(type: TypeId): SetId {
    const { program, sets } = this;
    const plain = this.filters.restrict(this.plainUnknowns, type);
    if (type === NO_TYPE || !program.isOpen(type)) return plain;
    const open = this.openUnknowns.filter((object) => program.lookups.isSubtype(this.typeOf(object), type));
    return sets.union(plain, sets.of(open));
  }

  /** Gives each of these classes its unknown objects. */
  addUnknowns(types: Iterable<TypeId>): void {
    const { program, sets, filters, unknownTypes } = this;
    const ordered = this.inTreeOrder(types);
    const plain: number[] = [];
    for (const type of ordered.filter((type) => hasPlainUnknown(program, type))) {
      plain.push(unknownTypes.push(type));
      filters.enter(type, plain.slice(-1));
    }
    for (const type of ordered.filter((type) => program.isOpen(type))) {
      this.openUnknowns.push(unknownTypes.push(type) as ObjectId);
      filters.enterOpen(type, this.openUnknowns.slice(-1));
    }
    this.plainUnknowns = sets.union(this.plainUnknowns, sets.of(plain));
    this.unknowns = sets.union(this.plainUnknowns, sets.of(this.openUnknowns));
  }

  /** Asks for the object of an allocation. It exists after the next `addWanted`. */
  want(site: NodeId, context: Context): void {
    const type = this.program.graph.type(site);
    const merged = this.mergedSites(type)?.add(site);
    if (merged && merged.size > 1) return;
    if (merged) context = NO_CONTEXT;
    if (this.allocations.get(site, context, 0) !== 0) return;
    this.allocations.set(site, context, NONE);
    const wanted = this.wanted.get(type);
    if (wanted) wanted.push([site, context]);
    else this.wanted.set(type, [[site, context]]);
  }

  /** Numbers the objects that were asked for, and reports those of each class. */
  addWanted(report: (type: TypeId, objects: SetId) => void): void {
    const batches = this.inTreeOrder(this.wanted.keys()).map((type): [TypeId, number[]] => {
      const wanted = (this.wanted.get(type) ?? []).sort(([a], [b]) => a - b);
      const objects = wanted.map(([site, context]) => {
        const object = FIRST_ALLOCATION + this.sites.push(site);
        this.contexts.push(context);
        this.allocations.set(site, context, object);
        return object;
      });
      if (this.program.isOpen(type)) this.filters.enterOpen(type, objects);
      else this.filters.enter(type, objects);
      return [type, objects];
    });
    this.wanted.clear();
    for (const [type, objects] of batches) report(type, this.sets.of(objects));
  }

  /** The object that an allocation makes in a heap context, as a set. */
  allocatedAt(site: NodeId, context: Context): SetId {
    const [first] = this.mergedSites(this.program.graph.type(site)) ?? [];
    const object = this.allocations.get(first ?? site, first === undefined ? context : NO_CONTEXT, NONE);
    return object === NONE ? EMPTY : this.sets.of([object]);
  }

  private mergedSites(type: TypeId): Set<NodeId> | undefined {
    if (!this.mergesByType) return undefined;
    if (!this.merged.has(type)) {
      const { lookups } = this.program;
      const { types } = lookups.symbols;
      const isMerged = BUILDERS.includes(types.text(type)) || lookups.isSubtype(type, types.intern(THROWABLE));
      this.merged.set(type, isMerged ? new Set() : undefined);
    }
    return this.merged.get(type);
  }

  private inTreeOrder(types: Iterable<TypeId>): TypeId[] {
    const paths = [...types].map((type) => ({ type, path: this.pathTo(type) }));
    return paths.sort((a, b) => (a.path < b.path ? -1 : 1)).map(({ type }) => type);
  }

  private pathTo(type: TypeId): string {
    let path = this.paths.get(type);
    if (path === undefined) {
      const { lookups } = this.program;
      const superclasses = lookups.ancestry(type).types.filter((other) => !lookups.ancestry(other).isInterface);
      path = superclasses.reduce((below, other) => `${lookups.symbols.types.text(other)} ${below}`, '');
      this.paths.set(type, path);
    }
    return path;
  }
}
