import { NONE } from '../fragment/fragment.js';
import { hashLatin1, hashText } from '../fragment/index-keys.js';
import { IntVector, touchPages } from './ints.js';

const BYTES_PER_TEXT = 64;

/**
 * Numbers for texts. A name that comes out of a stored fragment stays bytes until somebody wants to read it, since a
 * string for each would be most of what the garbage collector has to keep.
 */
export class Interner<Id extends number> {
  private readonly hashes = new IntVector();
  /** Where each text ends in `bytes`. One that came as a string takes up none. */
  private readonly ends = new IntVector();
  private bytes = Buffer.allocUnsafeSlow(1024);
  /** An open hash table of ids plus one. */
  private slots = new Int32Array(256);
  /** For each id, its place in `strings` plus one, or 0. */
  private readonly stringPlaces = new IntVector();
  private readonly strings: string[] = [];

  get size(): number {
    return this.hashes.length;
  }

  intern(text: string): Id {
    const hash = hashText(text);
    const found = this.lookUp(text, hash);
    if (found !== NONE) return found;
    const id = this.add(hash, this.startOf(this.size));
    this.stringPlaces.set(id, this.strings.push(text));
    return id;
  }

  internLatin1(source: Buffer, start: number, end: number): Id {
    const hash = hashLatin1(source, start, end);
    const { slots } = this;
    for (let slot = this.slotOf(hash); slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      const id = slots[slot] - 1;
      if (this.hashes.at(id) === hash && this.hasBytes(id, source, start, end)) return id as Id;
    }
    let at = this.startOf(this.size);
    if (at + end - start > this.bytes.length) this.reserveBytes((at + end - start) * 2);
    const { bytes } = this;
    while (start < end) bytes[at++] = source[start++];
    return this.add(hash, at);
  }

  text(id: Id): string {
    if (this.stringPlaces.at(id) === 0) this.stringPlaces.set(id, this.strings.push(this.peek(id)));
    return this.strings[this.stringPlaces.at(id) - 1];
  }

  /** As `text`, but keeps no string. */
  peek(id: Id): string {
    const place = this.stringPlaces.at(id);
    return place > 0 ? this.strings[place - 1] : this.bytes.toString('latin1', this.startOf(id), this.ends.at(id));
  }

  hash(id: Id): number {
    return this.hashes.at(id);
  }

  startsWith(id: Id, prefix: string): boolean {
    const place = this.stringPlaces.at(id);
    if (place > 0) return this.strings[place - 1].startsWith(prefix);
    const start = this.startOf(id);
    if (prefix.length > this.ends.at(id) - start) return false;
    for (let at = 0; at < prefix.length; at++) if (this.bytes[start + at] !== prefix.charCodeAt(at)) return false;
    return true;
  }

  /** Makes room for this many texts, so that no search has to wait for a table to grow. */
  reserve(count: number): void {
    for (const column of [this.hashes, this.ends, this.stringPlaces]) column.reserve(count);
    this.reserveBytes(count * BYTES_PER_TEXT);
    if (count * 2 <= this.slots.length) return;
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(count * 2)));
    touchPages(this.slots);
    for (let id = 0; id < this.size; id++) this.file(id);
  }

  private lookUp(text: string, hash: number): Id {
    const { slots } = this;
    for (let slot = this.slotOf(hash); slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      const id = (slots[slot] - 1) as Id;
      if (this.hashes.at(id) !== hash) continue;
      const place = this.stringPlaces.at(id);
      if (place > 0) {
        if (this.strings[place - 1] === text) return id;
      } else if (this.ends.at(id) - this.startOf(id) === text.length && this.startsWith(id, text)) return id;
    }
    return NONE as Id;
  }

  private hasBytes(id: number, source: Buffer, start: number, end: number): boolean {
    let at = this.startOf(id);
    const length = this.ends.at(id) - at;
    if (length === 0) {
      const text = this.text(id as Id);
      if (text.length !== end - start) return false;
      for (at = 0; start < end;) if (text.charCodeAt(at++) !== source[start++]) return false;
      return true;
    }
    if (length !== end - start) return false;
    const { bytes } = this;
    while (start < end) if (bytes[at++] !== source[start++]) return false;
    return true;
  }

  private add(hash: number, end: number): Id {
    this.ends.push(end);
    this.stringPlaces.push(0);
    const id = this.hashes.push(hash);
    this.file(id);
    // Only now do the new text's bytes count among those that growing keeps.
    if (this.size * 2 > this.slots.length) this.reserve(this.size * 2);
    return id as Id;
  }

  private file(id: number): void {
    const { slots } = this;
    let slot = this.slotOf(this.hashes.at(id));
    while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
    slots[slot] = id + 1;
  }

  private slotOf(hash: number): number {
    return (hash ^ (hash >>> 15)) & (this.slots.length - 1);
  }

  private startOf(id: number): number {
    return id === 0 ? 0 : this.ends.at(id - 1);
  }

  private reserveBytes(length: number): void {
    if (length <= this.bytes.length) return;
    const grown = Buffer.allocUnsafeSlow(length);
    this.bytes.copy(grown, 0, 0, this.startOf(this.size));
    this.bytes = grown;
  }
}
