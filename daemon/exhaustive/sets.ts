/** An immutable set of small integers. Two sets are equal exactly if their ids are. */
export type SetId = number & { readonly brand: 'set' };

export const EMPTY = 0 as SetId;

const enum Word {
  /** The middle of the aligned range that the node covers. Its lowest set bit is half the range's width. */
  Middle,
  /** The lower half, or the bits of a leaf. */
  Low,
  High,
  NextInBucket,
  Size,
}

const enum Operation {
  Union = 1,
  Intersection,
  Difference,
  Overlap,
  Count,
}

const enum Memo {
  Operation,
  First,
  Second,
  Result,
  Size,
}

const LEAF_WIDTH = 32;
const LEAF_HALF = LEAF_WIDTH / 2;
/** No leaf has more members than this. */
const FEW = LEAF_WIDTH;
const MAX_MEMO_ENTRIES = 1 << 18;

function hash(a: number, b: number, c: number): number {
  const mixed = Math.imul(a, 0x9e3779b1) ^ Math.imul(b ^ (b >>> 16), 0x85ebca6b) ^ Math.imul(c, 0xc2b2ae35);
  return mixed ^ (mixed >>> 15);
}

function halfOf(middle: number): number {
  return middle & -middle;
}

/** Whether the range around `inner` lies in one half of the range around `outer`, given that they differ. */
function encloses(outer: number, inner: number): boolean {
  return Math.abs(inner - outer) < halfOf(outer);
}

/** The middle of the smallest range that has one of two disjoint ranges in each half. */
function middleBetween(a: number, b: number): number {
  const half = 1 << (31 - Math.clz32(a ^ b));
  return (a & -half) | half;
}

/**
 * Sets as hash-consed Patricia tries over words of 32 bits. Equal subtrees exist once, so variables share whatever
 * their sets have in common, and an operation skips it. Recent results are remembered, as in a BDD package.
 */
export class SetTable {
  private nodes = new Int32Array(1024 * Word.Size);
  private buckets = new Int32Array(1024);
  private memo = new Int32Array(1024 * Memo.Size);
  private count = 1;

  /** `members` must be in ascending order. */
  of(members: ArrayLike<number>, from = 0, to = members.length): SetId {
    if (from === to) return EMPTY;
    const [first, last] = [members[from], members[to - 1]];
    if ((first ^ last) < LEAF_WIDTH) {
      let bits = 0;
      for (let at = from; at < to; at++) bits |= 1 << members[at];
      return this.intern((first & -LEAF_WIDTH) | LEAF_HALF, bits, EMPTY);
    }
    const middle = middleBetween(first, last);
    let split = from;
    while (members[split] < middle) split++;
    return this.intern(middle, this.of(members, from, split), this.of(members, split, to));
  }

  union(a: SetId, b: SetId): SetId {
    if (a === b || b === EMPTY) return a;
    if (a === EMPTY) return b;
    const x = this.middle(a);
    const y = this.middle(b);
    if (x === y && halfOf(x) === LEAF_HALF) return this.rebuild(a, this.low(a) | this.low(b), EMPTY);
    if (halfOf(x) < halfOf(y)) return this.union(b, a);
    if (x !== y && !encloses(x, y)) return this.intern(middleBetween(x, y), x < y ? a : b, x < y ? b : a);
    const known = this.recall(Operation.Union, a, b);
    if (known >= 0) return known;
    const low = y > x ? this.low(a) : this.union(this.low(a), x === y ? this.low(b) : b);
    const high = y < x ? this.high(a) : this.union(this.high(a), x === y ? this.high(b) : b);
    return this.remember(Operation.Union, a, b, this.rebuild(a, low, high));
  }

  /** Joins them in pairs, which leaves fewer sets behind than adding one at a time. */
  unionOf(all: readonly SetId[], from = 0, to = all.length): SetId {
    if (to - from <= 1) return all[from] ?? EMPTY;
    const middle = (from + to) >>> 1;
    return this.union(this.unionOf(all, from, middle), this.unionOf(all, middle, to));
  }

  intersection(a: SetId, b: SetId): SetId {
    if (a === b) return a;
    if (a === EMPTY || b === EMPTY) return EMPTY;
    const x = this.middle(a);
    const y = this.middle(b);
    if (x !== y) {
      if (encloses(y, x)) return this.intersection(a, x < y ? this.low(b) : this.high(b));
      return encloses(x, y) ? this.intersection(y < x ? this.low(a) : this.high(a), b) : EMPTY;
    }
    if (halfOf(x) === LEAF_HALF) return this.rebuild(a, this.low(a) & this.low(b), EMPTY);
    const known = this.recall(Operation.Intersection, a, b);
    if (known >= 0) return known;
    const low = this.intersection(this.low(a), this.low(b));
    const high = this.intersection(this.high(a), this.high(b));
    return this.remember(Operation.Intersection, a, b, this.rebuild(a, low, high));
  }

  difference(a: SetId, b: SetId): SetId {
    if (a === b || a === EMPTY) return EMPTY;
    if (b === EMPTY) return a;
    const x = this.middle(a);
    const y = this.middle(b);
    if (x === y) {
      if (halfOf(x) === LEAF_HALF) return this.rebuild(a, this.low(a) & ~this.low(b), EMPTY);
    } else if (!encloses(x, y)) {
      return encloses(y, x) ? this.difference(a, x < y ? this.low(b) : this.high(b)) : a;
    }
    const known = this.recall(Operation.Difference, a, b);
    if (known >= 0) return known;
    const low = y > x ? this.low(a) : this.difference(this.low(a), x === y ? this.low(b) : b);
    const high = y < x ? this.high(a) : this.difference(this.high(a), x === y ? this.high(b) : b);
    return this.remember(Operation.Difference, a, b, this.rebuild(a, low, high));
  }

  overlaps(a: SetId, b: SetId): boolean {
    if (a === EMPTY || b === EMPTY) return false;
    if (a === b) return true;
    const x = this.middle(a);
    const y = this.middle(b);
    if (x !== y) {
      if (encloses(y, x)) return this.overlaps(a, x < y ? this.low(b) : this.high(b));
      return encloses(x, y) && this.overlaps(y < x ? this.low(a) : this.high(a), b);
    }
    if (halfOf(x) === LEAF_HALF) return (this.low(a) & this.low(b)) !== 0;
    if (this.recall(Operation.Overlap, a, b) === EMPTY) return false;
    if (this.overlaps(this.low(a), this.low(b)) || this.overlaps(this.high(a), this.high(b))) return true;
    this.remember(Operation.Overlap, a, b, EMPTY);
    return false;
  }

  includes(set: SetId, subset: SetId): boolean {
    return this.difference(subset, set) === EMPTY;
  }

  size(set: SetId): number {
    if (set === EMPTY) return 0;
    if (halfOf(this.middle(set)) === LEAF_HALF) {
      let size = 0;
      for (let bits: number = this.low(set); bits !== 0; bits &= bits - 1) size++;
      return size;
    }
    const known = this.recall(Operation.Count, set, EMPTY);
    if (known >= 0) return known;
    return this.remember(Operation.Count, set, EMPTY, (this.size(this.low(set)) + this.size(this.high(set))) as SetId);
  }

  /** The two subtrees of a set, which other sets may share, or nothing if it has few members. */
  halves(set: SetId): [SetId, SetId] | undefined {
    return this.size(set) > FEW ? [this.low(set), this.high(set)] : undefined;
  }

  /** In ascending order. */
  members<T extends number>(set: SetId, found: T[] = []): T[] {
    if (set === EMPTY) return found;
    const middle = this.middle(set);
    if (halfOf(middle) !== LEAF_HALF) return this.members(this.high(set), this.members(this.low(set), found));
    for (let bits: number = this.low(set); bits !== 0; bits &= bits - 1) {
      found.push((middle - LEAF_HALF + 31 - Math.clz32(bits & -bits)) as T);
    }
    return found;
  }

  private middle(set: SetId): number {
    return this.nodes[set * Word.Size + Word.Middle];
  }

  private low(set: SetId): SetId {
    return this.nodes[set * Word.Size + Word.Low] as SetId;
  }

  private high(set: SetId): SetId {
    return this.nodes[set * Word.Size + Word.High] as SetId;
  }

  /** The node for the range of `old` with other contents. A branch with an empty half gives way to the other half. */
  private rebuild(old: SetId, low: number, high: SetId): SetId {
    if (low === this.low(old) && high === this.high(old)) return old;
    if (low === EMPTY) return high;
    const middle = this.middle(old);
    return high === EMPTY && halfOf(middle) !== LEAF_HALF ? (low as SetId) : this.intern(middle, low, high);
  }

  private intern(middle: number, low: number, high: SetId): SetId {
    if (this.count === this.buckets.length) this.grow();
    const { nodes, buckets } = this;
    const bucket = hash(middle, low, high) & (buckets.length - 1);
    for (let set = buckets[bucket]; set !== EMPTY; set = nodes[set * Word.Size + Word.NextInBucket]) {
      const at = set * Word.Size;
      if (nodes[at + Word.Low] === low && nodes[at + Word.High] === high && nodes[at + Word.Middle] === middle) {
        return set as SetId;
      }
    }
    const at = this.count * Word.Size;
    nodes[at + Word.Middle] = middle;
    nodes[at + Word.Low] = low;
    nodes[at + Word.High] = high;
    nodes[at + Word.NextInBucket] = buckets[bucket];
    return (buckets[bucket] = this.count++) as SetId;
  }

  private grow(): void {
    const nodes = new Int32Array(this.nodes.length * 2);
    const buckets = new Int32Array(this.buckets.length * 2);
    nodes.set(this.nodes);
    for (let set = 1; set < this.count; set++) {
      const at = set * Word.Size;
      const bucket = hash(nodes[at + Word.Middle], nodes[at + Word.Low], nodes[at + Word.High]) & (buckets.length - 1);
      nodes[at + Word.NextInBucket] = buckets[bucket];
      buckets[bucket] = set;
    }
    this.nodes = nodes;
    this.buckets = buckets;
    if (buckets.length <= MAX_MEMO_ENTRIES) this.memo = new Int32Array(buckets.length * Memo.Size);
  }

  /** Negative if the result is not known. */
  private recall(operation: Operation, a: SetId, b: SetId): SetId {
    const { memo } = this;
    const at = Math.imul(hash(operation, a, b), Memo.Size) & (memo.length - 1);
    const isKnown =
      memo[at + Memo.First] === a && memo[at + Memo.Second] === b && memo[at + Memo.Operation] === operation;
    return (isKnown ? memo[at + Memo.Result] : -1) as SetId;
  }

  private remember(operation: Operation, a: SetId, b: SetId, result: SetId): SetId {
    const { memo } = this;
    const at = Math.imul(hash(operation, a, b), Memo.Size) & (memo.length - 1);
    memo[at + Memo.Operation] = operation;
    memo[at + Memo.First] = a;
    memo[at + Memo.Second] = b;
    return (memo[at + Memo.Result] = result) as SetId;
  }
}
