import { parseClassFile } from '../../daemon/classfile/class-file.js';

/** A stream that depends on its two numbers alone, so that any input can be made again without those before it. */
export class Random {
  private state: number;

  constructor(seed: number, index: number) {
    this.state = Math.imul(seed, 0x2c1b3c6d) ^ Math.imul(index, 0x297a2d39);
  }

  below(limit: number): number {
    let bits = (this.state = (this.state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) % Math.max(limit, 1);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }
}

export type Mutation = (bytes: Buffer, random: Random) => Buffer;

function replaced(bytes: Buffer, at: number, length: number, inserted: Uint8Array): Buffer {
  return Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + length)]);
}

function overwriting(make: (bytes: Buffer, at: number, random: Random) => Uint8Array): Mutation {
  return (bytes, random) => {
    const at = random.below(bytes.length);
    const copy = Buffer.from(bytes);
    copy.set(make(bytes, at, random).subarray(0, bytes.length - at), at);
    return copy;
  };
}

function someRun(bytes: Buffer, random: Random): Buffer {
  const start = random.below(bytes.length);
  return bytes.subarray(start, start + 1 + random.below(2 ** random.below(7)));
}

/** The ends of the ranges of counts, sizes and offsets. */
const EDGES = '00 7f 80 ff 0000 7fff 8000 ffff 00000000 00ffffff 03ffffff 7fffffff 80000000 ffffffff'.split(' ');

/** These keep the length, so the offsets of a binary format stay right and the parser gets far. */
export const IN_PLACE: readonly Mutation[] = [
  overwriting((bytes, at, random) => Uint8Array.of(bytes[at] ^ (1 << random.below(8)))),
  overwriting((bytes, at, random) => Uint8Array.of(bytes[at] + random.below(9) - 4)),
  overwriting((_, __, random) => Uint8Array.of(random.below(256))),
  overwriting((bytes, _, random) => someRun(bytes, random).subarray(0, 8)),
  overwriting((_, __, random) => {
    const edge = Buffer.from(random.pick(EDGES), 'hex');
    return random.below(2) ? edge : edge.reverse();
  }),
];

export const RESIZING: readonly Mutation[] = [
  (bytes, random) => bytes.subarray(0, random.below(bytes.length)),
  (bytes, random) => replaced(bytes, random.below(bytes.length), 1 + random.below(16), Buffer.alloc(0)),
  (bytes, random) => replaced(bytes, random.below(bytes.length), 0, someRun(bytes, random)),
];

export function inserting(tokens: readonly Uint8Array[]): Mutation {
  return (bytes, random) => replaced(bytes, random.below(bytes.length), random.below(4), random.pick(tokens));
}

/** Now and then, thousands of a short run: for recursion, and for patterns that backtrack. */
export const repeating: Mutation = (bytes, random) => {
  const at = random.below(bytes.length);
  const run = bytes.subarray(at, at + 1 + random.below(2 ** random.below(4)));
  const length = random.below(20) === 0 ? 100_000 : 100;
  return run.length === 0 ? bytes : replaced(bytes, at, 0, Buffer.alloc(length - (length % run.length), run));
};

/** One mutation, or a few on top of each other. */
export function mutated(bytes: Buffer, mutations: readonly Mutation[], random: Random): Buffer {
  for (let left = random.pick([1, 1, 1, 2, 2, 3, 6]); left > 0; left--) bytes = random.pick(mutations)(bytes, random);
  return bytes;
}

/** Mutations that leave the structure of this class file whole, so that they reach the lowering and the models. */
export function withinClass(original: Buffer): Mutation[] {
  const { pool, methods } = parseClassFile(original);
  const texts = [...pool.texts()].map((text) => Buffer.from(text));
  const codes = methods.flatMap(({ code }) => (code ? [code.bytes] : []));
  const asConstant = (text: Buffer): Buffer => Buffer.concat([Uint8Array.of(1, text.length >> 8, text.length), text]);
  const swap = (bytes: Buffer, old: Buffer, fresh: Buffer): Buffer =>
    bytes.includes(old) ? replaced(bytes, bytes.indexOf(old), old.length, fresh) : bytes;
  const inCode: Mutation = (bytes, random) => {
    const code = random.pick(codes);
    return swap(bytes, code, random.pick(IN_PLACE)(code, random));
  };
  const inText: Mutation = (bytes, random) => {
    const text = random.pick(texts);
    const fresh = random.below(2) ? random.pick(texts) : random.pick([...IN_PLACE, ...RESIZING])(text, random);
    return swap(bytes, asConstant(text), asConstant(fresh));
  };
  return codes.length > 0 ? [inText, inCode] : [inText];
}
