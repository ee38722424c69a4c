import { Index, indexKey } from '../fragment/index-keys.js';
import { Gaps } from './gaps.js';
import type { Interner } from './interner.js';
import type { TypeId } from './symbols.js';
import type { Definition, Unit } from './unit.js';
import type { Units } from './units.js';

const NO_DEFINITIONS: readonly Definition[] = [];

/**
 * The facts from which the hierarchy is derived: what is defined, what could be loaded, and who extends whom. They are
 * look-ups in the units' index, so a class that no search comes to costs nothing.
 */
export class ClassTable {
  readonly gaps: Gaps;
  /** A JVM announces every class before it can run, so whatever it has not announced is not loaded yet. */
  followsJvm = false;
  /** The classes that a JVM has defined from bytes that could not be lowered. */
  readonly unreadable = new Set<TypeId>();
  private readonly definitions: (readonly Definition[] | undefined)[] = [];
  /** The classes whose bytes are at hand, but which are not loaded yet. */
  private readonly available = new Set<TypeId>();
  private readonly rivals = new Set<TypeId>();

  constructor(
    private readonly names: Interner<TypeId>,
    private readonly units: Units,
  ) {
    this.gaps = new Gaps(names, this);
  }

  /** How many types have more than one definition. */
  get rivalries(): number {
    return this.rivals.size;
  }

  /** The gaps and their subtypes, by name. */
  get open(): ReadonlySet<TypeId> {
    return this.gaps.open;
  }

  definitionsOf(type: TypeId): readonly Definition[] {
    const { definitions } = this;
    while (definitions.length <= type) definitions.push(undefined);
    return (definitions[type] ??= this.findDefinitions(type));
  }

  /** It reads every unit's outline. */
  definedTypes(): Iterable<TypeId> {
    const types = new Set<TypeId>();
    for (const { definitions } of this.units.values()) for (const { type } of definitions) types.add(type);
    return types;
  }

  availableTypes(): Iterable<TypeId> {
    return this.available;
  }

  isLoaded(type: TypeId): boolean {
    return this.definitionsOf(type).length > 0;
  }

  isMissing(type: TypeId): boolean {
    if (this.isLoaded(type)) return false;
    return this.followsJvm ? this.unreadable.has(type) : !this.available.has(type);
  }

  /** The missing classes that make the hierarchy uncertain. */
  missingSupertypes(): Iterable<TypeId> {
    return this.gaps.types();
  }

  presumedSupertypes(type: TypeId): readonly TypeId[] {
    return this.gaps.parentsOf(type);
  }

  parentsOf(type: TypeId): readonly TypeId[] {
    const definitions = this.definitionsOf(type);
    const presumed = this.presumedSupertypes(type);
    if (definitions.length === 1 && presumed.length === 0) return definitions[0].supertypes;
    return [...definitions.flatMap(({ supertypes }) => supertypes), ...presumed];
  }

  *childrenOf(type: TypeId): Generator<TypeId, void> {
    for (const child of this.declaredChildrenOf(type)) yield child.type;
    yield* this.gaps.childrenOf(type);
  }

  /** It may say so wrongly, since it only asks the index. */
  hasChildren(type: TypeId): boolean {
    return this.units.next(this.keyOf(Index.Subtypes, type)) !== undefined || this.gaps.childrenOf(type).length > 0;
  }

  *declaredChildrenOf(type: TypeId): Generator<Definition, void> {
    const key = this.keyOf(Index.Subtypes, type);
    for (let unit = this.units.next(key); unit; unit = this.units.next(key, unit)) {
      for (const definition of unit.definitions) if (definition.supertypes.includes(type)) yield definition;
    }
  }

  /** The units that may use the type's values as another type. */
  convertersOf(type: TypeId): readonly Unit[] {
    return this.units.with(this.keyOf(Index.Conversions, type));
  }

  /** To be called for each of its definitions when a unit has come or gone. */
  forget(type: TypeId): void {
    if (type < this.definitions.length) this.definitions[type] = undefined;
  }

  countRivals(type: TypeId): void {
    if (this.definitionsOf(type).length > 1) this.rivals.add(type);
    else this.rivals.delete(type);
  }

  setAvailable(type: TypeId, available: boolean): void {
    if (available) this.available.add(type);
    else this.available.delete(type);
  }

  private findDefinitions(type: TypeId): readonly Definition[] {
    const units = this.units.with(this.keyOf(Index.Definitions, type));
    if (units.length === 0) return NO_DEFINITIONS;
    const { definitions } = units[0];
    if (units.length === 1 && definitions.length === 1 && definitions[0].type === type) return definitions;
    return units.flatMap((unit) => unit.definitions.filter((definition) => definition.type === type)).slice();
  }

  private keyOf(index: Index, type: TypeId): number {
    return indexKey(index, this.names.hash(type), 0);
  }
}
