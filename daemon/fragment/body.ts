import { DeclarationWord, FragmentWord, Header } from './body-layout.js';
import { FlowWord } from './flow-layout.js';
import { type LambdaOrigin, NONE } from './fragment.js';
import { hashLatin1, hashText } from './index-keys.js';
import type { Shelf } from './shelf.js';

/** Gives numbers to the names in a body. */
export interface Names<Id extends number> {
  intern(text: string): Id;
  internLatin1(source: Buffer, start: number, end: number): Id;
}

export const enum Role {
  Type = 1,
  Selector,
}

const ROLES = 3;

/** A fragment's nodes, laid out as `NodeWord` says. The words are good until the next body is read. */
export interface NodeWords {
  readonly words: Uint16Array | Int32Array;
  readonly start: number;
  readonly count: number;
}

/**
 * Reads a stored unit in place, on the shelf. Fields and methods are numbered together, by their ordinal. Every public
 * method begins with `open`, since the shelf may have given its place to another.
 */
export class Body {
  private lap = NONE;
  private start = 0;
  private words: Uint16Array | Int32Array;
  private firstWord = 0;
  private firstByte = 0;
  /** Behind the body come the ids that its strings have been given, each with its role. */
  private firstId = 0;
  private file: string | undefined;

  constructor(
    private readonly shelf: Shelf,
    private readonly id: number,
  ) {
    this.words = shelf.views.shorts;
  }

  get declarationCount(): number {
    this.open();
    return (this.header(Header.Classes) - this.header(Header.Declarations)) / DeclarationWord.Size;
  }

  get sourceFile(): string | undefined {
    if (this.file !== undefined) return this.file;
    this.open();
    return (this.file = this.optional(this.table(Header.Ordinals) - 1));
  }

  /** The id of a string that names a type, or a selector. */
  idOf<Id extends number>(string: number, names: Names<Id>, role: Role): Id {
    this.open();
    const { ints, bytes } = this.shelf.views;
    const known = this.firstId + string;
    if ((ints[known] & ROLES) === role) return (ints[known] >> 2) as Id;
    const at = this.table(Header.Strings) + string;
    const id =
      this.header(Header.BytesPerCharacter) === 1
        ? names.internLatin1(bytes, this.firstByte + this.words[at], this.firstByte + this.words[at + 1])
        : names.intern(this.string(string));
    ints[known] = (id << 2) | role;
    return id;
  }

  /** What `hashText` gives for one of its strings. */
  hashOf(string: number): number {
    this.open();
    if (this.header(Header.BytesPerCharacter) !== 1) return hashText(this.string(string));
    const at = this.table(Header.Strings) + string;
    return hashLatin1(this.shelf.views.bytes, this.firstByte + this.words[at], this.firstByte + this.words[at + 1]);
  }

  /** The string that names a member's class. */
  ownerOfMember(index: number): number {
    this.open();
    return this.words[this.table(Header.Members) + 2 * index];
  }

  selectorOfMember(index: number): number {
    this.open();
    return this.words[this.table(Header.Members) + 2 * index + 1];
  }

  /** The declarations that are filed under an index key. */
  ordinalsUnder(key: number): number[] {
    this.open();
    const { ints } = this.shelf.views;
    const first = (this.start >> 2) + Header.Size;
    const end = first + this.header(Header.KeyCount);
    let low = first;
    for (let high = end; low < high;) {
      const middle = (low + high) >>> 1;
      if (ints[middle] < key) low = middle + 1;
      else high = middle;
    }
    const table = this.table(Header.Ordinals) - first;
    if (low === end || ints[low] !== key) return [];
    const ordinals = [this.words[table + low]];
    while (++low < end && ints[low] === key) ordinals.push(this.words[table + low]);
    return ordinals;
  }

  /** `selector` is one of its strings. */
  declaration(ordinal: number): { classIndex: number; selector: number; access: number; isMethod: boolean } {
    const at = this.entryOf(ordinal);
    return {
      classIndex: this.words[at + DeclarationWord.Class],
      selector: this.words[at + DeclarationWord.Selector],
      access: this.words[at + DeclarationWord.Access],
      isMethod: this.words[at + DeclarationWord.Fragment] !== 0,
    };
  }

  lambda(classIndex: number): LambdaOrigin | undefined {
    this.open();
    const at = this.table(Header.Classes) + 2 * classIndex;
    const [site, implementation] = [this.optional(at), this.optional(at + 1)];
    return site === undefined || implementation === undefined ? undefined : { site, implementation };
  }

  lineAt(ordinal: number, offset: number): number | undefined {
    const start = this.fragmentStart(ordinal);
    const { words } = this;
    let best = NONE;
    for (let at = start + FragmentWord.Size, end = this.localsStart(start); at < end; at += 2) {
      if (words[at] <= offset && (best === NONE || words[at] >= words[best])) best = at;
    }
    return best === NONE ? undefined : words[best + 1];
  }

  /** The range of offsets is given only where the name alone does not tell the variable. */
  locals(ordinal: number): [name: string, node: number, ...range: number[]][] {
    const start = this.fragmentStart(ordinal);
    return Array.from({ length: this.words[start + FragmentWord.LocalCount] }, (_, index) => {
      const at = this.localsStart(start) + 2 * index;
      const [name, ...range] = this.string(this.words[at]).split(';');
      return [name, this.words[at + 1] - 1, ...range.map(Number)];
    });
  }

  nodes(ordinal: number): NodeWords {
    const fragment = this.fragmentStart(ordinal);
    const { words } = this;
    const start = this.localsStart(fragment) + 2 * words[fragment + FragmentWord.LocalCount];
    return { words, start, count: words[fragment + FragmentWord.NodeCount] };
  }

  /** A copy of the words of a method's control flow, if it has any. */
  flow(ordinal: number): Uint16Array | Int32Array | undefined {
    const fragment = this.fragmentStart(ordinal);
    const { words } = this;
    if (words[fragment + FragmentWord.Flow] === 0) return undefined;
    const start = this.firstWord + words[fragment + FragmentWord.Flow] - 1;
    let end = start + FlowWord.Size;
    for (let table = 0; table < FlowWord.Size; table++) end += words[start + table];
    return words.slice(start, end);
  }

  /** The offsets at which the lines of a method begin. */
  lineStarts(ordinal: number): number[] {
    const start = this.fragmentStart(ordinal);
    const length = this.words[start + FragmentWord.LineCount];
    return Array.from({ length }, (_, line) => this.words[start + FragmentWord.Size + 2 * line]);
  }

  text(string: number): string {
    this.open();
    return this.string(string);
  }

  private open(): void {
    if (!this.shelf.holds(this.lap, this.start)) this.read();
  }

  private read(): void {
    const { shelf } = this;
    const stored = shelf.read(this.id);
    const length = (stored.length + 3) & ~3;
    const ids = intAt(stored, Header.Members) - intAt(stored, Header.Strings);
    this.start = shelf.take(length + 4 * ids);
    this.lap = shelf.lap;
    const { bytes, shorts, ints } = shelf.views;
    bytes.set(stored, this.start);
    this.firstId = (this.start + length) >> 2;
    ints.fill(0, this.firstId, this.firstId + ids);
    const width = this.header(Header.BytesPerWord);
    const wordsStart = this.start + 4 * (Header.Size + this.header(Header.KeyCount));
    this.words = width === 2 ? shorts : ints;
    this.firstWord = width === 2 ? wordsStart >> 1 : wordsStart >> 2;
    this.firstByte = wordsStart + width * this.header(Header.WordCount);
  }

  private header(field: Header): number {
    return this.shelf.views.ints[(this.start >> 2) + field];
  }

  private table(which: Header): number {
    return this.firstWord + this.header(which);
  }

  private string(index: number): string {
    const at = this.table(Header.Strings) + index;
    const width = this.header(Header.BytesPerCharacter);
    const [start, end] = [this.firstByte + this.words[at] * width, this.firstByte + this.words[at + 1] * width];
    return this.shelf.views.bytes.toString(width === 1 ? 'latin1' : 'utf16le', start, end);
  }

  private entryOf(ordinal: number): number {
    this.open();
    return this.table(Header.Declarations) + ordinal * DeclarationWord.Size;
  }

  private fragmentStart(ordinal: number): number {
    const at = this.entryOf(ordinal);
    return this.firstWord + this.words[at + DeclarationWord.Fragment] - 1;
  }

  private localsStart(fragment: number): number {
    return fragment + FragmentWord.Size + 2 * this.words[fragment + FragmentWord.LineCount];
  }

  private optional(at: number): string | undefined {
    return this.words[at] === 0 ? undefined : this.string(this.words[at] - 1);
  }
}

const scratch = new Int32Array(1);
const scratchBytes = new Uint8Array(scratch.buffer);

/** The bytes need not be aligned. */
function intAt(bytes: Uint8Array, index: number): number {
  for (let at = 0; at < 4; at++) scratchBytes[at] = bytes[4 * index + at];
  return scratch[0];
}
