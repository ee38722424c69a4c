import { Access } from '../classfile/access.js';
import { elementOf, isArray, OBJECT, SERIALIZABLE } from '../classfile/descriptors.js';
import { ClassFlag } from '../fragment/fragment.js';
import type { Absences } from './absences.js';
import type { ClassTable } from './class-table.js';
import type { NodeId } from './graph.js';
import { Listing, type Source } from './listing.js';
import { type MemberId, NO_TYPE, type SelectorId, type Symbols, type TypeId } from './symbols.js';
import type { Declaration, Definition } from './unit.js';

const NO_TYPES: readonly TypeId[] = [];
const MAX_REGULAR_ANCESTORS = 64;

/** What follows from a type's definitions and those of its supertypes. It is dropped when one of them changes. */
export class Ancestry {
  /** The type itself and all that it may be a subtype of. */
  types: readonly TypeId[] = NO_TYPES;
  /** Those of `types` that are missing. */
  missing: readonly TypeId[] = NO_TYPES;
  /** A missing superclass could make it a subclass of anything. A missing interface can only add interfaces. */
  hasMissingSuperclass = false;
  /** It or a supertype is not loaded yet, so it has no instances. */
  isDormant = false;
  isInterface = false;
  isFinal = false;
  isInstantiable = false;
  isArray = false;
  /** For an array of references. */
  element: TypeId = NO_TYPE;
  resolved: Map<SelectorId, Listing<Declaration>> | undefined;
  selected: Map<MemberId, Listing<Declaration>> | undefined;
}

/** What follows from a type's subtypes. It is dropped when one comes, goes or changes. */
export class Cone {
  overlaps: Map<TypeId, Listing<TypeId>> | undefined;
  targets: Map<MemberId, Listing<Declaration>> | undefined;
  /** `targets` also draws on the classes with a missing supertype. This is the version of those that it has. */
  openVersion = 0;
  /** The statements that use the type's members, by dependency. */
  statements: Map<number, Listing<NodeId>> | undefined;

  /** `types` holds the type itself and its subtypes. */
  constructor(readonly types: Listing<TypeId>) {}
}

/** Subtyping. Where a name has several definitions, a type is a subtype of whatever any of them is. */
export class Hierarchy {
  readonly object: TypeId;
  /** JLS 4.10.3. */
  private readonly arraySupertypes: readonly TypeId[];
  /** Stands for all arrays among the subtypes of `arraySupertypes`. */
  private readonly someArray: TypeId;
  private readonly ancestries: (Ancestry | undefined)[] = [];
  private readonly cones = new Map<TypeId, Cone>();

  constructor(
    private readonly symbols: Symbols,
    private readonly classes: ClassTable,
    readonly absences: Absences,
  ) {
    this.arraySupertypes = [OBJECT, SERIALIZABLE, 'java/lang/Cloneable'].map((name) => symbols.types.intern(name));
    this.object = this.arraySupertypes[0];
    this.someArray = symbols.types.intern(`[L${OBJECT};`);
  }

  ancestry(type: TypeId): Ancestry {
    while (this.ancestries.length <= type) this.ancestries.push(undefined);
    return (this.ancestries[type] ??= this.derive(type));
  }

  cone(type: TypeId): Cone {
    let cone = this.cones.get(type);
    if (!cone) this.cones.set(type, (cone = new Cone(Listing.from(this.subtypes(type)))));
    return cone;
  }

  /** For types that are not both arrays. */
  isSubtype(type: TypeId, supertype: TypeId): boolean {
    return type === supertype || this.ancestry(type).types.includes(supertype);
  }

  /** Whether a missing class may make `type` a subtype of `supertype` without anyone knowing. */
  mayHide(type: TypeId, supertype: TypeId): boolean {
    const ancestry = this.ancestry(type);
    if (ancestry.missing.length === 0) return false;
    const { isArray, isFinal, isInterface, isDormant } = this.ancestry(supertype);
    if (isArray || isFinal || isDormant) return false;
    return isInterface || ancestry.hasMissingSuperclass || this.classes.isMissing(supertype);
  }

  /** Lists one subtype of `type` that may be an `other` as well, if there is any. */
  overlap(type: TypeId, other: TypeId): Listing<TypeId> {
    const overlaps = (this.cone(type).overlaps ??= new Map<TypeId, Listing<TypeId>>());
    let overlap = overlaps.get(other);
    if (!overlap) overlaps.set(other, (overlap = Listing.from(this.findOverlap(type, other))));
    return overlap;
  }

  forgetAncestry(type: TypeId): void {
    if (type < this.ancestries.length) this.ancestries[type] = undefined;
  }

  forgetCone(type: TypeId): void {
    this.cones.delete(type);
  }

  /** The cone, if anything has been worked out about it. */
  knownCone(type: TypeId): Cone | undefined {
    return this.cones.get(type);
  }

  forgetCones(): void {
    this.cones.clear();
  }

  /** An array's methods are those of `Object`, so what was resolved on arrays goes when that class changes. */
  arraysSeen(): TypeId[] {
    return this.ancestries.flatMap((ancestry, type) => (ancestry?.isArray ? [type as TypeId] : []));
  }

  private *findOverlap(type: TypeId, other: TypeId): Source<TypeId> {
    for (const subtype of this.cone(type).types.walk()) {
      const found = subtype !== undefined && this.isSubtype(subtype, other);
      if (found) this.absences.witness(type, subtype);
      yield found ? subtype : undefined;
      if (found) return;
    }
    this.absences.noOverlap(type, other);
  }

  private *subtypes(root: TypeId): Source<TypeId> {
    yield root;
    const reached = new Set([root]);
    for (const type of reached) {
      for (const child of this.classes.childrenOf(type)) {
        const isNew = !reached.has(child) && this.isSubtype(child, root);
        if (isNew) reached.add(child);
        yield isNew && !this.ancestry(child).isDormant ? child : undefined;
      }
    }
    if (this.arraySupertypes.includes(root)) yield this.someArray;
  }

  private derive(type: TypeId): Ancestry {
    const ancestry = new Ancestry();
    const name = this.symbols.types.text(type);
    if (isArray(name)) {
      const element = elementOf(name);
      ancestry.types = [type, ...this.arraySupertypes];
      ancestry.isArray = ancestry.isInstantiable = true;
      if (element !== undefined) ancestry.element = this.symbols.types.intern(element);
      return ancestry;
    }
    const { classes } = this;
    if (this.deriveRegular(type, ancestry)) return ancestry;
    const reached = new Set([type]);
    const superclasses = new Set([type]);
    for (const ancestor of superclasses) {
      for (const { superclass } of classes.definitionsOf(ancestor))
        if (superclass !== NO_TYPE) superclasses.add(superclass);
    }
    for (const ancestor of reached) {
      if (classes.isMissing(ancestor)) ancestry.missing = [...ancestry.missing, ancestor];
      else if (!classes.isLoaded(ancestor)) ancestry.isDormant = true;
      for (const definition of classes.definitionsOf(ancestor)) {
        for (const parent of this.supertypesOf(definition)) reached.add(parent);
      }
    }
    // What is only presumed adds supertypes, and never takes the instances away.
    if (ancestry.missing.length > 0) {
      for (const ancestor of reached) for (const parent of classes.parentsOf(ancestor)) reached.add(parent);
    }
    ancestry.types = [...reached.add(this.object)].slice();
    const definitions = classes.definitionsOf(type);
    const all = (access: Access): boolean => definitions.length > 0 && definitions.every(({ flags }) => flags & access);
    ancestry.hasMissingSuperclass = ancestry.missing.some((ancestor) => superclasses.has(ancestor));
    ancestry.isInterface = definitions.some(({ flags }) => flags & Access.Interface);
    ancestry.isFinal = all(Access.Final);
    // With several definitions, one whose supertypes are loaded is enough.
    if (
      definitions.length > 0 &&
      ancestry.isDormant &&
      ancestry.types.some((ancestor) => classes.definitionsOf(ancestor).length > 1)
    ) {
      ancestry.isDormant = false;
    }
    ancestry.isInstantiable = !ancestry.isDormant && (definitions.length === 0 || definitions.some(this.isConcrete));
    return ancestry;
  }

  /** The usual case, which needs no sets: the type and all its supertypes have one ordinary definition each. */
  private deriveRegular(type: TypeId, ancestry: Ancestry): boolean {
    const reached = [type];
    for (const ancestor of reached) {
      const definitions = this.classes.definitionsOf(ancestor);
      if (definitions.length !== 1 || definitions[0].flags & ClassFlag.Generated) return false;
      if (reached.length > MAX_REGULAR_ANCESTORS) return false;
      for (const parent of definitions[0].supertypes) if (!reached.includes(parent)) reached.push(parent);
    }
    if (!reached.includes(this.object)) reached.push(this.object);
    const [{ flags }] = this.classes.definitionsOf(type);
    ancestry.types = reached.slice();
    ancestry.isInterface = (flags & Access.Interface) !== 0;
    ancestry.isFinal = (flags & Access.Final) !== 0;
    ancestry.isInstantiable = (flags & (Access.Interface | Access.Abstract)) === 0;
    return true;
  }

  private readonly isConcrete = (definition: Definition): boolean => {
    if (definition.flags & (Access.Interface | Access.Abstract)) return false;
    return definition.supertypes.length <= 1 || this.supertypesOf(definition).length > 1;
  };

  /** A proxy is listed with every class constant near it, of which only the loaded interfaces count. */
  private supertypesOf({ flags, supertypes, superclass }: Definition): readonly TypeId[] {
    if (!(flags & ClassFlag.Generated)) return supertypes;
    return supertypes.filter((type) => {
      return type === superclass || this.classes.definitionsOf(type).some(({ flags }) => flags & Access.Interface);
    });
  }
}
