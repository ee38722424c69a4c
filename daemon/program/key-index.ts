import { NONE } from '../fragment/fragment.js';
import { compareUnits, type Unit } from './unit.js';

const enum Posting {
  Key,
  Unit,
  Next,
  Size,
}

const NO_UNITS: readonly Unit[] = [];

/** From an index key to the loaded units that have it: a chained hash table in typed arrays. */
export class KeyIndex {
  private units: (Unit | undefined)[] = [];
  private heads = new Int32Array(1).fill(NONE);
  private postings = new Int32Array(0);
  private used = 0;

  add(units: readonly Unit[]): void {
    const count = (all: readonly Unit[]): number => all.reduce((sum, unit) => sum + unit.keys.length, 0);
    if ((this.used + count(units)) * Posting.Size > this.postings.length) {
      // Rebuilding also drops the postings of removed units.
      units = [...this.units.filter((unit) => unit !== undefined), ...units];
      const capacity = Math.ceil(count(units) * 1.5) + 1024;
      this.postings = new Int32Array(capacity * Posting.Size);
      this.heads = new Int32Array(2 ** Math.floor(Math.log2(capacity))).fill(NONE);
      this.units = [];
      this.used = 0;
    }
    for (const unit of units) this.insert(unit);
  }

  remove(unit: Unit): void {
    this.units[unit.number] = undefined;
  }

  unitsWith(key: number): readonly Unit[] {
    const { postings } = this;
    let found: Unit[] | undefined;
    for (let at = this.heads[key & (this.heads.length - 1)]; at !== NONE; at = postings[at + Posting.Next]) {
      const unit = postings[at + Posting.Key] === key ? this.units[postings[at + Posting.Unit]] : undefined;
      if (unit) (found ??= []).push(unit);
    }
    return found?.sort(compareUnits) ?? NO_UNITS;
  }

  private insert(unit: Unit): void {
    const { postings, heads } = this;
    const { keys } = unit;
    const number = (unit.number = this.units.push(unit) - 1);
    for (let index = 0; index < keys.length; index++) {
      const at = this.used++ * Posting.Size;
      const bucket = keys[index] & (heads.length - 1);
      postings[at + Posting.Key] = keys[index];
      postings[at + Posting.Unit] = number;
      postings[at + Posting.Next] = heads[bucket];
      heads[bucket] = at;
    }
  }
}
