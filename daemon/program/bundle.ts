import { Pack } from '../fragment/pack.js';
import { hashText } from '../fragment/index-keys.js';
import type { Summary } from '../fragment/summary.js';

/** A unit to load. It replaces the one in its slot, if there is any. */
export interface Put {
  readonly slot: string;
  readonly summary: Summary;
  readonly fromJdk: boolean;
}

/** A copy that can be sent to another thread, and that keeps no bundle or pack alive. */
export function plainSummary({ id, outline, conversions, keys }: Summary): Summary {
  return { id, outline, conversions, keys: keys.slice() };
}

/** A bundle's bytes begin with these 32-bit values. Then come its tables, its pack and its notes. */
export const enum BundleHeader {
  Count,
  BucketBits,
  UnitBits,
  PostingCount,
  PackBytes,
  NoteBytes,
  Size,
}

export const enum UnitFlag {
  FromJdk = 1,
  /** It is a class file, and not metadata. */
  IsClass = 2,
}

/** What a world that starts from the bundle would otherwise have to read every unit for. */
export interface BundleNotes {
  /** The types that the units extend or convert without defining them, and those that they define twice. */
  readonly doubtful: readonly string[];
  /** The units that expose all the members of a class. */
  readonly withWildcards: readonly number[];
  /** The unit with the highest class file version. */
  readonly newest: number;
}

export const KEY_BITS = 31;

/** A hash of a slot, by which units are ordered. */
export function rankOf(slot: string): number {
  return hashText(slot) >> 2;
}

/**
 * Many units with their index, ready to be read in place, so that taking in a whole JDK costs the query thread
 * nothing per class. The units are in the order of `compareUnits`. A key's high bits choose a bucket, and a posting
 * holds its other bits above the number of a unit. `bundler.ts` makes it.
 */
export class Bundle {
  readonly count: number;
  readonly ranks: Int32Array;
  readonly flags: Int32Array;
  readonly postings: Int32Array;
  readonly unitMask: number;
  readonly notes: BundleNotes;
  private readonly unitBits: number;
  private readonly lowBits: number;
  private readonly buckets: Int32Array;
  private readonly pack: Pack;

  /** The buffer is shared, so that another thread can have the bundle without a copy. */
  constructor(readonly buffer: SharedArrayBuffer) {
    let at = 0;
    const take = (length: number): Int32Array => new Int32Array(buffer, (at += 4 * length) - 4 * length, length);
    const header = take(BundleHeader.Size);
    this.count = header[BundleHeader.Count];
    this.unitBits = header[BundleHeader.UnitBits];
    this.unitMask = 2 ** this.unitBits - 1;
    this.lowBits = KEY_BITS - header[BundleHeader.BucketBits];
    this.ranks = take(this.count);
    this.flags = take(this.count);
    this.buckets = take(2 ** header[BundleHeader.BucketBits] + 1);
    this.postings = take(header[BundleHeader.PostingCount]);
    this.pack = new Pack(new Uint8Array(buffer, at, header[BundleHeader.PackBytes]));
    const notes = Buffer.from(buffer, at + header[BundleHeader.PackBytes], header[BundleHeader.NoteBytes]);
    this.notes = JSON.parse(notes.toString()) as BundleNotes;
  }

  slot(unit: number): string {
    return this.pack.name(unit);
  }

  put(unit: number): Put {
    const fromJdk = (this.flags[unit] & UnitFlag.FromJdk) !== 0;
    return { slot: this.slot(unit), summary: this.pack.summary(unit), fromJdk };
  }

  /** The first unit whose rank is not below this one. */
  firstWithRank(rank: number): number {
    return lowerBound(this.ranks, 0, this.count, rank);
  }

  /** The first unit from `least` on that has the key, or `count`. */
  firstWithKey(key: number, least: number): number {
    const bucket = (key & 0x7fffffff) >>> this.lowBits;
    const wanted = (key & ((1 << this.lowBits) - 1)) << this.unitBits;
    const end = this.buckets[bucket + 1];
    const at = lowerBound(this.postings, this.buckets[bucket], end, wanted + least);
    return at < end && (this.postings[at] & ~this.unitMask) === wanted ? this.postings[at] & this.unitMask : this.count;
  }
}

function lowerBound(sorted: Int32Array, low: number, high: number, value: number): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
