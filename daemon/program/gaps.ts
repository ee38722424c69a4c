import { ClassFlag } from '../fragment/fragment.js';
import type { ClassTable } from './class-table.js';
import type { Interner } from './interner.js';
import type { TypeId } from './symbols.js';
import type { Unit } from './unit.js';

const NO_TYPES: readonly TypeId[] = [];

/** For a type, how many units use its values as each other type. */
type Conversions = Map<TypeId, number>;

/**
 * The gaps in the hierarchy: missing classes that have subtypes, or whose values are used as another type. Such a use
 * of a gap or of its subtype reveals a supertype that the missing class would hide, which is then presumed.
 */
export class Gaps {
  /** The gaps and their subtypes, by name. */
  open: ReadonlySet<TypeId> = new Set();
  private readonly gaps = new Set<TypeId>();
  /** For the types that have been missing or open. */
  private readonly conversions = new Map<TypeId, Conversions>();
  private parents = new Map<TypeId, readonly TypeId[]>();
  private children = new Map<TypeId, TypeId[]>();
  /** Something has changed that `open` or the presumptions may depend on. */
  private isStale = false;

  constructor(
    private readonly names: Interner<TypeId>,
    private readonly classes: ClassTable,
  ) {}

  has(type: TypeId): boolean {
    return this.gaps.has(type);
  }

  types(): Iterable<TypeId> {
    return this.gaps;
  }

  parentsOf(type: TypeId): readonly TypeId[] {
    return this.parents.get(type) ?? NO_TYPES;
  }

  childrenOf(type: TypeId): readonly TypeId[] {
    return this.children.get(type) ?? NO_TYPES;
  }

  /** The first step of a change, for each unit that has come or gone. Returns the types that are to be reviewed. */
  count(unit: Unit, change: 1 | -1): TypeId[] {
    const types = unit.definitions.flatMap(({ type, supertypes }) => [type, ...supertypes]);
    this.isStale ||= types.some((type) => this.open.has(type));
    for (const [from, ...targets] of unit.conversions) {
      types.push(from);
      const counts = this.conversions.get(from);
      if (counts && addTo(counts, targets, change)) this.isStale = true;
    }
    return types;
  }

  /** The second step. */
  review(type: TypeId): void {
    const isGap = this.classes.isMissing(type) && (this.conversionsOf(type).size > 0 || this.hasRealChild(type));
    this.isStale ||= isGap !== this.gaps.has(type);
    if (isGap) this.gaps.add(type);
    else this.gaps.delete(type);
  }

  /** The last step. Returns each type whose presumed supertypes differ now, with what they were. It yields often. */
  *presume(): Generator<void, Map<TypeId, readonly TypeId[]>> {
    const changed = new Map<TypeId, readonly TypeId[]>();
    if (!this.isStale) return changed;
    this.isStale = false;
    const before = this.parents;
    this.parents = new Map();
    this.children = new Map();
    const byName = (a: TypeId, b: TypeId): number => (this.names.text(a) < this.names.text(b) ? -1 : 1);
    const open = new Set(this.gaps);
    for (const type of open) {
      for (const child of this.classes.declaredChildrenOf(type)) yield void open.add(child.type);
      const parents = [...this.conversionsOf(type).keys()].sort(byName);
      if (parents.length > 0) this.parents.set(type, parents);
      for (const parent of parents) if (!this.children.get(parent)?.push(type)) this.children.set(parent, [type]);
      yield;
    }
    this.open = new Set([...open].sort(byName));
    for (const children of this.children.values()) children.sort(byName);
    for (const type of [...before.keys(), ...this.parents.keys()]) {
      const [old, now] = [before.get(type) ?? NO_TYPES, this.parentsOf(type)];
      if (old.length !== now.length || old.some((parent, at) => parent !== now[at])) changed.set(type, old);
    }
    return changed;
  }

  private conversionsOf(type: TypeId): Conversions {
    let counts = this.conversions.get(type);
    if (counts) return counts;
    this.conversions.set(type, (counts = new Map<TypeId, number>()));
    for (const unit of this.classes.convertersOf(type)) {
      for (const [from, ...targets] of unit.conversions) if (from === type) addTo(counts, targets, 1);
    }
    return counts;
  }

  private hasRealChild(type: TypeId): boolean {
    for (const { flags } of this.classes.declaredChildrenOf(type)) if (!(flags & ClassFlag.Generated)) return true;
    return false;
  }
}

/** Returns whether a type came or went. */
function addTo(counts: Conversions, targets: readonly TypeId[], change: number): boolean {
  const { size } = counts;
  for (const to of targets) {
    const count = (counts.get(to) ?? 0) + change;
    if (count === 0) counts.delete(to);
    else counts.set(to, count);
  }
  return counts.size !== size;
}
