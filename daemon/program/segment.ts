import { NONE } from '../fragment/fragment.js';
import { type Bundle, rankOf } from './bundle.js';
import { Unit, type UnitContext } from './unit.js';

/** A bundle in a world: which of its units are loaded, and the objects for those that somebody has wanted. */
export class Segment {
  loadedCount = 0;
  private readonly isLoaded: Uint8Array;
  private readonly made: (Unit | undefined)[];

  constructor(
    readonly bundle: Bundle,
    private readonly context: UnitContext,
  ) {
    this.isLoaded = new Uint8Array(bundle.count);
    this.made = new Array<undefined>(bundle.count).fill(undefined);
  }

  loadAll(): void {
    this.isLoaded.fill(1);
    this.loadedCount = this.bundle.count;
  }

  has(number: number): boolean {
    return this.isLoaded[number] === 1;
  }

  setLoaded(number: number, isLoaded: boolean): void {
    this.loadedCount += Number(isLoaded) - this.isLoaded[number];
    this.isLoaded[number] = Number(isLoaded);
    if (!isLoaded) this.made[number] = undefined;
  }

  /** A copy of what `has` says. */
  loaded(): Uint8Array {
    return this.isLoaded.slice();
  }

  unit(number: number): Unit {
    const { bundle } = this;
    return (this.made[number] ??= new Unit(bundle.put(number), this.context, bundle.ranks[number], this, number));
  }

  /** The number of the loaded unit in this slot, or `NONE`. */
  find(slot: string): number {
    const { bundle } = this;
    const rank = rankOf(slot);
    for (let number = bundle.firstWithRank(rank); number < bundle.count && bundle.ranks[number] === rank; number++) {
      if (this.has(number) && bundle.slot(number) === slot) return number;
    }
    return NONE;
  }

  /** The first loaded unit with this key that comes after `after`. */
  next(key: number, after: Unit | undefined): Unit | undefined {
    const { bundle } = this;
    let number = bundle.firstWithKey(key, after ? this.numberAfter(after) : 0);
    while (number < bundle.count && !this.has(number)) number = bundle.firstWithKey(key, number + 1);
    return number < bundle.count ? this.unit(number) : undefined;
  }

  private numberAfter({ segment, number: own, rank, slot }: Unit): number {
    if (segment === this) return own + 1;
    const { bundle } = this;
    let number = bundle.firstWithRank(rank);
    while (number < bundle.count && bundle.ranks[number] === rank && bundle.slot(number) <= slot) number++;
    return number;
  }
}
