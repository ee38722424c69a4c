import { DeclarationWord, FLAGS_SHIFT, FragmentWord, Header, NodeWord } from './body-layout.js';
import { type LambdaOrigin, type NodeKind, NONE } from './fragment.js';

/** Takes a fragment's nodes in order. Strings and members are indexes into the body's tables. */
export interface NodeSink {
  node(kind: NodeKind, flags: number, type: number, offset: number, detail: number): void;
  operand(node: number): void;
}

/** Reads a stored unit in place. Fields and methods are numbered together, by their ordinal. */
export class Body {
  private readonly header: Int32Array;
  private readonly keys: Int32Array;
  private readonly words: Uint16Array | Uint32Array;
  private readonly text: Buffer;

  constructor(bytes: Uint8Array) {
    const { buffer, byteOffset } = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
    const header = (this.header = new Int32Array(buffer, byteOffset, Header.Size));
    this.keys = new Int32Array(buffer, byteOffset + header.byteLength, header[Header.KeyCount]);
    const Words = header[Header.BytesPerWord] === 2 ? Uint16Array : Uint32Array;
    const wordsStart = this.keys.byteOffset + this.keys.byteLength;
    this.words = new Words(buffer as ArrayBuffer, wordsStart, header[Header.WordCount]);
    const textStart = wordsStart + this.words.byteLength;
    this.text = Buffer.from(buffer, textStart, byteOffset + bytes.length - textStart);
  }

  get declarationCount(): number {
    return (this.header[Header.Classes] - this.header[Header.Declarations]) / DeclarationWord.Size;
  }

  get sourceFile(): string | undefined {
    return this.optional(this.header[Header.Ordinals] - 1);
  }

  string(index: number): string {
    const at = this.header[Header.Strings] + index;
    const width = this.header[Header.BytesPerCharacter];
    return this.text.toString(width === 1 ? 'latin1' : 'utf16le', this.words[at] * width, this.words[at + 1] * width);
  }

  ownerOfMember(index: number): number {
    return this.words[this.header[Header.Members] + 2 * index];
  }

  selectorOfMember(index: number): string {
    return this.string(this.words[this.header[Header.Members] + 2 * index + 1]);
  }

  /** The declarations that are filed under an index key. */
  ordinalsUnder(key: number): number[] {
    let low = 0;
    for (let high = this.keys.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (this.keys[middle] < key) low = middle + 1;
      else high = middle;
    }
    const ordinals: number[] = [];
    for (; low < this.keys.length && this.keys[low] === key; low++) {
      ordinals.push(this.words[this.header[Header.Ordinals] + low]);
    }
    return ordinals;
  }

  declaration(ordinal: number): { classIndex: number; selector: string; access: number; isMethod: boolean } {
    const at = this.header[Header.Declarations] + ordinal * DeclarationWord.Size;
    return {
      classIndex: this.words[at + DeclarationWord.Class],
      selector: this.string(this.words[at + DeclarationWord.Selector]),
      access: this.words[at + DeclarationWord.Access],
      isMethod: this.fragmentStart(ordinal) !== NONE,
    };
  }

  lambda(classIndex: number): LambdaOrigin | undefined {
    const at = this.header[Header.Classes] + 2 * classIndex;
    const [site, implementation] = [this.optional(at), this.optional(at + 1)];
    return site === undefined || implementation === undefined ? undefined : { site, implementation };
  }

  lineAt(ordinal: number, offset: number): number | undefined {
    const start = this.fragmentStart(ordinal);
    let best = NONE;
    for (let at = start + FragmentWord.Size, end = this.localsStart(start); at < end; at += 2) {
      if (this.words[at] <= offset && (best === NONE || this.words[at] >= this.words[best])) best = at;
    }
    return best === NONE ? undefined : this.words[best + 1];
  }

  locals(ordinal: number): [name: string, node: number][] {
    const start = this.fragmentStart(ordinal);
    return Array.from({ length: this.words[start + FragmentWord.LocalCount] }, (_, index) => {
      const at = this.localsStart(start) + 2 * index;
      return [this.string(this.words[at]), this.words[at + 1] - 1];
    });
  }

  readNodes(ordinal: number, sink: NodeSink): void {
    const { words } = this;
    const start = this.fragmentStart(ordinal);
    let at = this.localsStart(start) + 2 * words[start + FragmentWord.LocalCount];
    for (let left = words[start + FragmentWord.NodeCount]; left > 0; left--) {
      const head = words[at + NodeWord.KindAndFlags];
      const kind: NodeKind = head & ((1 << FLAGS_SHIFT) - 1);
      const type = words[at + NodeWord.Type] - 1;
      sink.node(kind, head >> FLAGS_SHIFT, type, words[at + NodeWord.Offset], words[at + NodeWord.Detail]);
      const end = at + NodeWord.Size + words[at + NodeWord.OperandCount];
      for (at += NodeWord.Size; at < end; at++) sink.operand(words[at] - 1);
    }
  }

  private fragmentStart(ordinal: number): number {
    return this.words[this.header[Header.Declarations] + ordinal * DeclarationWord.Size + DeclarationWord.Fragment] - 1;
  }

  private localsStart(fragment: number): number {
    return fragment + FragmentWord.Size + 2 * this.words[fragment + FragmentWord.LineCount];
  }

  private optional(at: number): string | undefined {
    return this.words[at] === 0 ? undefined : this.string(this.words[at] - 1);
  }
}
