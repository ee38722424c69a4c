import { NONE } from '../fragment/fragment.js';
import { conversionsOf, outlineKeys, outlineOf } from '../fragment/summary.js';
import { type Bundle, type Put, rankOf, UnitFlag } from './bundle.js';
import { Segment } from './segment.js';
import { compareUnits, Unit, type UnitContext } from './unit.js';

const NO_UNITS: readonly Unit[] = [];
/** Every look-up asks every segment. Past this many, the units of the smallest are filed one by one. */
const MAX_SEGMENTS = 12;

/** A bundle, and a 1 for each of its units that is loaded. */
export interface Bundled {
  readonly buffer: SharedArrayBuffer;
  readonly loaded: Uint8Array;
}

/** The loaded units, by slot and by index key. Most lie in bundles, and become objects only when they are wanted. */
export class Units {
  /** How many of them are class files. */
  classCount = 0;
  private readonly segments: Segment[] = [];
  /** The units that came in small changes. */
  private readonly loose = new Map<string, Unit>();
  /** Several are in the order of `compareUnits`. */
  private readonly looseByKey = new Map<number, Unit | Unit[]>();

  constructor(private readonly context: UnitContext) {}

  has(slot: string): boolean {
    return this.loose.has(slot) || this.segments.some((segment) => segment.find(slot) !== NONE);
  }

  get(slot: string): Unit | undefined {
    for (const segment of this.segments) {
      const number = segment.find(slot);
      if (number !== NONE) return segment.unit(number);
    }
    return this.loose.get(slot);
  }

  /** It makes an object for each, which takes long. */
  *values(): Generator<Unit, void> {
    for (const segment of this.segments) {
      for (let number = 0; number < segment.bundle.count; number++) if (segment.has(number)) yield segment.unit(number);
    }
    yield* this.loose.values();
  }

  /** The class files that are not the JDK's. */
  *ofApplication(): Generator<Unit, void> {
    for (const segment of [...this.segments]) {
      const { count, flags } = segment.bundle;
      for (let number = 0; number < count; number++) {
        if (flags[number] === (UnitFlag.IsClass as number) && segment.has(number)) yield segment.unit(number);
      }
    }
    for (const unit of this.loose.values()) if (!unit.fromJdk && unit.name !== '') yield unit;
  }

  /** The name of each class file, which makes no objects. One that is replaced meanwhile may come twice. */
  *classNames(): Generator<string, void> {
    const seen = new Set<Segment>();
    const unseen = (): Segment | undefined => this.segments.find((segment) => !seen.has(segment));
    do {
      for (let segment; (segment = unseen()); seen.add(segment)) {
        const { bundle } = segment;
        for (let number = 0; number < bundle.count; number++) {
          if (segment.has(number) && bundle.flags[number] & UnitFlag.IsClass)
            yield bundle.slot(number).split(';', 1)[0];
        }
      }
      for (const { name } of this.loose.values()) if (name !== '') yield name;
    } while (unseen());
  }

  /** All of them, in the form that is quickest to hand to another thread. */
  contents(): { bundles: Bundled[]; loose: Put[] } {
    const bundles = this.segments.map((segment) => ({ buffer: segment.bundle.buffer, loaded: segment.loaded() }));
    return { bundles, loose: [...this.loose.values()] };
  }

  /**
   * The units with a key, one at a time and in order: the first one after `after`. A walk keeps nothing but the last
   * unit, so other units can come and go between two of its steps.
   */
  next(key: number, after?: Unit): Unit | undefined {
    const { segments } = this;
    let first = this.loose.size > 0 ? this.nextLoose(key, after) : undefined;
    for (let at = 0; at < segments.length; at++) {
      const unit = segments[at].next(key, after);
      if (unit && (!first || compareUnits(unit, first) < 0)) first = unit;
    }
    return first;
  }

  /** For a key that few units have. */
  with(key: number): readonly Unit[] {
    let unit = this.next(key);
    if (!unit) return NO_UNITS;
    const units = [unit];
    while ((unit = this.next(key, unit))) units.push(unit);
    return units;
  }

  /** Loads all of a bundle, into slots that are empty. */
  open(bundle: Bundle): Segment {
    const segment = this.stage(bundle);
    segment.loadAll();
    this.segments.push(segment);
    for (let number = 0; number < bundle.count; number++)
      if (bundle.flags[number] & UnitFlag.IsClass) this.classCount++;
    return segment;
  }

  /** A segment whose units are not loaded yet. `add` takes them without filing their keys. */
  stage(bundle: Bundle): Segment {
    return new Segment(bundle, this.context);
  }

  /** The unit that `add` should be given for this. */
  unitFor(put: Put): Unit {
    const isStaged = put instanceof Unit && put.context === this.context && put.isStaged;
    return isStaged ? put : new Unit(put, this.context, rankOf(put.slot), undefined, NONE);
  }

  add(unit: Unit): void {
    const { segment } = unit;
    unit.isStaged = false;
    if (unit.name !== '') this.classCount++;
    if (!segment) return this.file(unit);
    if (segment.loadedCount === 0) this.segments.push(segment);
    segment.setLoaded(unit.number, true);
  }

  remove(unit: Unit): void {
    const { segment } = unit;
    if (unit.name !== '') this.classCount--;
    if (segment) return this.leave(segment, unit);
    this.loose.delete(unit.slot);
    for (const key of keysOf(unit)) {
      const units = this.looseByKey.get(key);
      if (units === unit) this.looseByKey.delete(key);
      if (!Array.isArray(units)) continue;
      const at = placeAfter(units, unit) - 1;
      if (units[at] === unit) units.splice(at, 1);
      if (units.length === 1) this.looseByKey.set(key, units[0]);
    }
  }

  /** Keeps the number of segments down. It changes no look-up's result, and yields after each unit. */
  *tidy(): Generator<void, void> {
    while (this.segments.length > MAX_SEGMENTS) {
      const smallest = this.segments.reduce((a, b) => (b.loadedCount < a.loadedCount ? b : a));
      for (let number = 0; smallest.loadedCount > 0; number++) {
        if (!smallest.has(number)) continue;
        const unit = smallest.unit(number);
        this.leave(smallest, unit);
        unit.leaveBundle();
        yield this.file(unit);
      }
    }
  }

  private leave(segment: Segment, { number }: Unit): void {
    segment.setLoaded(number, false);
    if (segment.loadedCount === 0) this.segments.splice(this.segments.indexOf(segment), 1);
  }

  private file(unit: Unit): void {
    this.loose.set(unit.slot, unit);
    for (const key of keysOf(unit)) {
      const known = this.looseByKey.get(key);
      if (!known) this.looseByKey.set(key, unit);
      if (!known || known === unit) continue;
      const units = Array.isArray(known) ? known : [known];
      const at = placeAfter(units, unit);
      if (units[at - 1] !== unit) units.splice(at, 0, unit);
      if (units !== known) this.looseByKey.set(key, units);
    }
  }

  private nextLoose(key: number, after: Unit | undefined): Unit | undefined {
    const units = this.looseByKey.get(key);
    if (Array.isArray(units)) return units.at(after ? placeAfter(units, after) : 0);
    return units && (!after || compareUnits(units, after) > 0) ? units : undefined;
  }
}

function keysOf({ summary }: Unit): number[] {
  const keys = outlineKeys(outlineOf(summary), conversionsOf(summary));
  const stored = summary.keys;
  for (let at = 0; at < stored.length; at++) keys.push(stored[at]);
  return keys;
}

function placeAfter(sorted: readonly Unit[], unit: Unit): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (compareUnits(sorted[middle], unit) <= 0) low = middle + 1;
    else high = middle;
  }
  return low;
}
