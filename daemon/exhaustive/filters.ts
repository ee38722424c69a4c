import { descriptorOf } from '../classfile/descriptors.js';
import { NO_TYPE, type TypeId } from '../program/symbols.js';
import type { Program } from './program.js';
import { EMPTY, type SetId, type SetTable } from './sets.js';

/** The objects that fit one type. Few types are ever asked for, so the set is brought up to date only then. */
class Instances {
  objects = EMPTY;
  arrivals: number[] = [];
  /** How many of the open objects have been looked at. */
  openSeen = 0;
}

/** Type filters over a heap that grows. An object must be entered before it is in any set. */
export class Filters {
  readonly any: TypeId;
  private readonly instances: (Instances | undefined)[] = [];
  private readonly supertypes = new Map<TypeId, readonly TypeId[]>();
  private readonly open: { readonly type: TypeId; readonly objects: readonly number[] }[] = [];

  constructor(
    private readonly program: Program,
    private readonly sets: SetTable,
  ) {
    this.any = program.lookups.object;
  }

  /** Objects that pass a filter only if their class is known to fit it. */
  enter(type: TypeId, objects: readonly number[]): void {
    for (const supertype of this.supertypesOf(type)) {
      const { arrivals } = this.instancesOf(supertype);
      for (const object of objects) arrivals.push(object);
    }
  }

  /** Objects that pass wherever a missing class might let them. */
  enterOpen(type: TypeId, objects: readonly number[]): void {
    this.open.push({ type, objects });
  }

  /** The objects that a variable of this type can hold. */
  objectsOf(type: TypeId): SetId {
    if (type === NO_TYPE) return EMPTY;
    const instances = this.instancesOf(type);
    if (instances.arrivals.length > 0 || instances.openSeen < this.open.length) this.update(type, instances);
    return instances.objects;
  }

  restrict(objects: SetId, type: TypeId): SetId {
    return type === this.any || objects === EMPTY ? objects : this.sets.intersection(objects, this.objectsOf(type));
  }

  /** Whether whatever passes `narrow` is sure to pass `wide`. */
  includes(wide: TypeId, narrow: TypeId): boolean {
    if (wide === narrow || wide === this.any || narrow === NO_TYPE) return true;
    return wide !== NO_TYPE && this.program.lookups.isSubtype(narrow, wide) && !this.program.isOpen(narrow);
  }

  private update(type: TypeId, instances: Instances): void {
    const { sets, open } = this;
    for (; instances.openSeen < open.length; instances.openSeen++) {
      const { type: other, objects } = open[instances.openSeen];
      if (this.program.lookups.mayBeInstance(other, type))
        for (const object of objects) instances.arrivals.push(object);
    }
    instances.objects = sets.union(instances.objects, sets.of(new Int32Array(instances.arrivals).sort()));
    instances.arrivals = [];
  }

  private instancesOf(type: TypeId): Instances {
    while (this.instances.length <= type) this.instances.push(undefined);
    return (this.instances[type] ??= new Instances());
  }

  /** With the type itself, and those that the covariance of arrays adds (JLS 4.10.3). */
  private supertypesOf(type: TypeId): readonly TypeId[] {
    const { lookups } = this.program;
    const { types, element } = lookups.ancestry(type);
    if (element === NO_TYPE) return types;
    let all = this.supertypes.get(type);
    if (!all) {
      const names = lookups.symbols.types;
      const arrays = this.supertypesOf(element).map((other) => names.intern(`[${descriptorOf(names.text(other))}`));
      this.supertypes.set(type, (all = [...new Set([...types, ...arrays])]));
    }
    return all;
  }
}
