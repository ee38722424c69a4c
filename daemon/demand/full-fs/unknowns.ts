import { Listing, type Source } from '../../program/listing.js';
import type { Lookups } from '../../program/lookups.js';
import { type MemberId, NO_TYPE, type TypeId } from '../../program/symbols.js';
import type { Declaration } from '../../program/unit.js';
import { compareText } from '../describe.js';

/** The receivers of a call that select one method. */
export type Selection = readonly [call: MemberId, selected: Declaration];

/**
 * The unknown objects that have passed some filters, kept exactly: those whose class has all of `types` and makes all
 * of `selections`. The ladder keeps only one type, which is cheaper and now and then less precise.
 */
export class UnknownSet {
  /** The loaded classes that qualify. One array type stands for all arrays. */
  readonly classes: Listing<TypeId>;

  constructor(
    private readonly lookups: Lookups,
    /** None is a supertype of another. */
    readonly types: readonly TypeId[],
    readonly selections: readonly Selection[],
  ) {
    this.classes = Listing.from(this.findClasses());
  }

  /** The one type whose subtypes it is, if it is that simple or if its classes cannot be listed. */
  get asType(): TypeId {
    const { lookups, types } = this;
    const unlisted = types.find((type) => lookups.ancestry(type).isArray || lookups.isMissing(type));
    return unlisted ?? (types.length === 1 && this.selections.length === 0 ? types[0] : NO_TYPE);
  }

  private *findClasses(): Source<TypeId> {
    const { lookups, types } = this;
    const makesSelections = (type: TypeId): boolean =>
      this.selections.every(([call, selected]) => lookups.select(type, call).items.includes(selected));
    if (types.some((type) => lookups.ancestry(type).isArray)) {
      const elements = types.map((type) => lookups.ancestry(type).element);
      const isPossible =
        types.length === 1 || (!elements.includes(NO_TYPE) && (yield* this.haveCommonSubtype(elements)));
      if (isPossible && makesSelections(types[0])) yield types[0];
      return;
    }
    const missing = types.find((type) => lookups.isMissing(type));
    if (missing !== undefined && types.every((type) => lookups.mayBeInstance(missing, type))) yield missing;
    for (const type of lookups
      .subtypes(types.find((other) => !lookups.ancestry(other).isInterface) ?? types[0])
      .walk()) {
      const qualifies =
        type !== undefined &&
        lookups.ancestry(type).isInstantiable &&
        types.every((other) => lookups.isSubtype(type, other));
      yield qualifies && makesSelections(type) ? type : undefined;
    }
  }

  /** An array of an interface can exist though nothing implements the interface. */
  private *haveCommonSubtype(types: readonly TypeId[]): Generator<undefined, boolean> {
    const { lookups } = this;
    const isUnlisted = (type: TypeId): boolean => lookups.ancestry(type).missing.length > 0;
    if (types.some(isUnlisted)) return true;
    const elements = types.map((type) => lookups.ancestry(type).element);
    if (!elements.includes(NO_TYPE)) return yield* this.haveCommonSubtype(elements);
    for (const type of lookups.subtypes(types[0]).walk()) {
      if (type !== undefined && types.every((other) => lookups.isSubtype(type, other))) return true;
      yield undefined;
    }
    return false;
  }
}

/** Makes each set once, so that sets can be compared by identity. */
export class UnknownSets {
  private readonly sets = new Map<string, UnknownSet>();

  constructor(private readonly lookups: Lookups) {}

  /** `undefined` if no loaded class qualifies, or if the look-up stalls. */
  of(types: readonly TypeId[], selections: readonly Selection[] = []): UnknownSet | undefined {
    const { lookups } = this;
    const names = lookups.symbols.types;
    // By name, since ids depend on the order of loading.
    const distinct = [...new Set(types)].sort((a, b) => compareText(names.text(a), names.text(b)));
    const isBelow = (a: TypeId, b: TypeId): boolean => lookups.isSubtype(a, b) && !lookups.isSubtype(b, a);
    const lowest = distinct.filter((type) => !distinct.some((other) => isBelow(other, type)));
    const made = [
      ...new Set(selections.map(([call, { member, definition }]) => `${call}>${member}:${definition?.unit.slot}`)),
    ];
    const key = `${lowest.join()} ${made.sort().join()}`;
    let set = this.sets.get(key);
    if (!set) this.sets.set(key, (set = new UnknownSet(lookups, lowest, selections)));
    return set.classes.at(0, lookups.pacer) === undefined ? undefined : set;
  }
}
