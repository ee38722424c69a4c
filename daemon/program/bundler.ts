import { ANY } from '../../protocol/exposure.js';
import { encodePack } from '../fragment/pack.js';
import { conversionsOf, outlineKeys, outlineOf, type Summary } from '../fragment/summary.js';
import { BundleHeader, type BundleNotes, KEY_BITS, type Put, rankOf, UnitFlag } from './bundle.js';
import { compareSlots } from './unit.js';

/** On average, a bucket has at most two to this power postings. */
const BUCKET_SIZE_BITS = 3;
const MAX_INSERTION_SORT = 24;

/** Lays units out as `Bundle` reads them. This takes long, so it is for workers. */
export function bundleOf(units: readonly Put[]): SharedArrayBuffer {
  const sorted = units
    .map((put) => ({ rank: rankOf(put.slot), slot: put.slot, summary: put.summary, fromJdk: put.fromJdk }))
    .sort(compareSlots);
  const { flags, keys, notes } = survey(sorted);
  const postingCount = keys.reduce((sum, [stored, derived]) => sum + stored.length + derived.length, 0);
  const unitBits = Math.ceil(Math.log2(sorted.length + 1));
  const bucketBits = Math.max(unitBits, Math.ceil(Math.log2(postingCount + 1)) - BUCKET_SIZE_BITS, 1);
  const pack = encodePack(sorted.map(({ slot, summary }) => [slot, summary]));
  const noteBytes = Buffer.from(JSON.stringify(notes));

  const wordCount = BundleHeader.Size + 2 * sorted.length + 2 ** bucketBits + 1 + postingCount;
  const buffer = new SharedArrayBuffer(4 * wordCount + pack.length + noteBytes.length);
  let at = 0;
  const take = (length: number): Int32Array => new Int32Array(buffer, (at += 4 * length) - 4 * length, length);
  take(BundleHeader.Size).set([sorted.length, bucketBits, unitBits, postingCount, pack.length, noteBytes.length]);
  take(sorted.length).set(sorted.map(({ rank }) => rank));
  take(sorted.length).set(flags);
  fileKeys(keys, take(2 ** bucketBits + 1), take(postingCount), KEY_BITS - bucketBits, unitBits);
  new Uint8Array(buffer).set(pack, at);
  new Uint8Array(buffer).set(noteBytes, at + pack.length);
  return buffer;
}

type Keys = readonly [stored: Summary['keys'], derived: readonly number[]];

function survey(units: readonly Put[]): { flags: number[]; keys: Keys[]; notes: BundleNotes } {
  const [defined, used, doubtful] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const [flags, keys, withWildcards]: [number[], Keys[], number[]] = [[], [], []];
  let [newest, newestVersion] = [0, 0];
  units.forEach(({ summary, fromJdk }, unit) => {
    const [outline, conversions] = [outlineOf(summary), conversionsOf(summary)];
    const [name, version, classes, exposures] = outline;
    flags.push((fromJdk ? UnitFlag.FromJdk : 0) | (name === '' ? 0 : UnitFlag.IsClass));
    keys.push([summary.keys, outlineKeys(outline, conversions)]);
    for (const type of classes) {
      if (defined.size === defined.add(type[0]).size) doubtful.add(type[0]);
      for (let at = 2; at < type.length; at++) if (type[at] !== null) used.add(type[at] as string);
    }
    for (const [from] of conversions) used.add(from);
    if (exposures.some((exposure) => exposure.name === ANY)) withWildcards.push(unit);
    if (version > newestVersion) [newest, newestVersion] = [unit, version];
  });
  for (const type of used) if (!defined.has(type)) doubtful.add(type);
  return { flags, keys, notes: { doubtful: [...doubtful], withWildcards, newest } };
}

/** A counting sort into the buckets, and then a sort of each. */
function fileKeys(keys: Keys[], buckets: Int32Array, postings: Int32Array, lowBits: number, unitBits: number): void {
  const all = new Int32Array(postings.length);
  const ends: number[] = [];
  for (const [stored, derived] of keys) {
    const start = ends.at(-1) ?? 0;
    all.set(stored, start);
    all.set(derived, start + stored.length);
    ends.push(start + stored.length + derived.length);
  }
  for (let at = 0; at < all.length; at++) buckets[(all[at] & 0x7fffffff) >>> lowBits]++;
  for (let bucket = 1; bucket < buckets.length; bucket++) buckets[bucket] += buckets[bucket - 1];
  for (let at = all.length - 1, unit = keys.length - 1; at >= 0; at--) {
    while (unit > 0 && at < ends[unit - 1]) unit--;
    postings[--buckets[(all[at] & 0x7fffffff) >>> lowBits]] = ((all[at] & ((1 << lowBits) - 1)) << unitBits) | unit;
  }
  for (let bucket = 0; bucket + 1 < buckets.length; bucket++) sort(postings, buckets[bucket], buckets[bucket + 1]);
}

function sort(values: Int32Array, start: number, end: number): void {
  if (end - start > MAX_INSERTION_SORT) return void values.subarray(start, end).sort();
  for (let next = start + 1; next < end; next++) {
    const value = values[next];
    let at = next;
    for (; at > start && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}
