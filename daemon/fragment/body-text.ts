import { NONE } from './fragment.js';
import { EMPTY_HASH, hashOn } from './index-keys.js';

const DOT = 0x2e;

/** Collects the strings of one body at a time, each once. Its arrays are used again for the next body. */
export class BodyText {
  count = 0;
  /** Whether a character does not fit into Latin-1. */
  isWide = false;
  private characters = new Uint16Array(2 ** 16);
  private length = 0;
  private readonly ends: number[] = [];
  private readonly hashes: number[] = [];
  /** An open hash table of the strings' numbers. */
  private slots = new Int32Array(2 ** 12).fill(NONE);
  private readonly usedSlots: number[] = [];
  private known = new Map<string, number>();

  reset(): void {
    for (let string = 0; string < this.count; string++) this.slots[this.usedSlots[string]] = NONE;
    this.count = this.length = 0;
    this.isWide = false;
    this.known = new Map();
  }

  /** The same text comes many times, and then need not be read again. */
  string(text: string): number {
    let string = this.known.get(text);
    if (string === undefined) this.known.set(text, (string = this.finish(this.append(text, EMPTY_HASH))));
    return string;
  }

  /** What `selectorOf` gives, without making that string. */
  selector(name: string, descriptor: string): number {
    const hash = this.append(name, EMPTY_HASH);
    this.characters[this.length++] = DOT;
    return this.finish(this.append(descriptor, hashOn(hash, DOT)));
  }

  /** What `hashText` gives for it. */
  hash(string: number): number {
    return this.hashes[string];
  }

  startOf(string: number): number {
    return string === 0 ? 0 : this.ends[string - 1];
  }

  /** All the strings in a row. It is good until the next is added. */
  get all(): Uint16Array {
    return this.characters.subarray(0, this.length);
  }

  /** It leaves room for one more character. */
  private append(text: string, hash: number): number {
    if (this.length + text.length >= this.characters.length) {
      const grown = new Uint16Array(2 * (this.length + text.length));
      grown.set(this.characters);
      this.characters = grown;
    }
    const { characters } = this;
    let [end, bits] = [this.length, 0];
    for (let at = 0; at < text.length; at++) {
      const character = text.charCodeAt(at);
      characters[end++] = character;
      hash = hashOn(hash, character);
      bits |= character;
    }
    this.length = end;
    this.isWide ||= bits > 0xff;
    return hash;
  }

  /** Makes a string of what has been appended, or takes that back if there is one already. */
  private finish(hash: number): number {
    const { slots } = this;
    const start = this.startOf(this.count);
    let slot = hash & (slots.length - 1);
    for (; slots[slot] !== NONE; slot = (slot + 1) & (slots.length - 1)) {
      if (this.hashes[slots[slot]] !== hash || !this.isRepeatedAt(slots[slot], start)) continue;
      this.length = start;
      return slots[slot];
    }
    const string = (slots[slot] = this.count++);
    this.ends[string] = this.length;
    this.hashes[string] = hash;
    this.usedSlots[string] = slot;
    if (2 * this.count > slots.length) this.growSlots();
    return string;
  }

  private isRepeatedAt(string: number, start: number): boolean {
    const { characters } = this;
    let at = this.startOf(string);
    if (this.ends[string] - at !== this.length - start) return false;
    while (start < this.length) if (characters[at++] !== characters[start++]) return false;
    return true;
  }

  private growSlots(): void {
    const slots = (this.slots = new Int32Array(4 * this.slots.length).fill(NONE));
    for (let string = 0; string < this.count; string++) {
      let slot = this.hashes[string] & (slots.length - 1);
      while (slots[slot] !== NONE) slot = (slot + 1) & (slots.length - 1);
      slots[(this.usedSlots[string] = slot)] = string;
    }
  }
}
