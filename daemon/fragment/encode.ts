import { isArray, OBJECT } from '../classfile/descriptors.js';
import { FLAGS_SHIFT, Header } from './body-layout.js';
import { isCall, type MemberDraft, type MethodDraft, type NodeDraft, NodeKind, NONE } from './fragment.js';
import { selectorOf, type UnitDraft } from './fragment.js';
import { hashText, Index, indexKey } from './index-keys.js';
import { summarise, type Summary } from './summary.js';

export interface EncodedUnit extends Omit<Summary, 'id'> {
  readonly body: Uint8Array;
}

type Member = NonNullable<NodeDraft['member']>;

/** A posting is a key and an ordinal in one number, so that the native sort orders them. */
const ORDINALS = 2 ** 21;

/** Writes a unit in the layout that `body-layout.ts` describes. */
export function encodeUnit(unit: UnitDraft): EncodedUnit {
  return new Encoder(unit).encode();
}

class Encoder {
  private readonly words: number[] = [];
  private readonly strings = new Map<string, number>();
  private readonly members = new Map<Member, { index: number; ownerHash: number; selectorHash: number }>();
  private readonly memberWords: number[] = [];
  private readonly declarationWords: number[] = [];
  private readonly postings: number[] = [];
  private ordinal = 0;

  constructor(private readonly unit: UnitDraft) {}

  encode(): EncodedUnit {
    const { unit, words } = this;
    const classWords: number[] = [];
    unit.classes.forEach(({ name, fields, methods, lambda }, index) => {
      const ownerHash = hashText(name);
      for (const field of fields) this.declare(index, ownerHash, field, NONE);
      for (const method of methods) this.declare(index, ownerHash, method, this.writeFragment(method));
      classWords.push(this.optional(lambda?.site), this.optional(lambda?.implementation));
    });
    classWords.push(this.optional(unit.sourceFile));
    if (unit.sourceFile !== undefined) this.post(indexKey(Index.Sources, hashText(unit.sourceFile), 0));

    const postings = Float64Array.from(this.postings)
      .sort()
      .filter((posting, at, all) => at === 0 || posting !== all[at - 1]);
    const keys = new Int32Array(postings.length);
    const ordinals: number[] = [];
    postings.forEach((posting, at) => {
      keys[at] = Math.floor(posting / ORDINALS);
      ordinals.push(posting - keys[at] * ORDINALS);
    });
    const stringStarts = [0];
    for (const text of this.strings.keys()) stringStarts.push(stringStarts[stringStarts.length - 1] + text.length);

    const header = new Int32Array(Header.Size);
    const tables = [stringStarts, this.memberWords, this.declarationWords, classWords, ordinals];
    tables.forEach((table, index) => {
      header[Header.Strings + index] = words.length;
      for (const word of table) words.push(word);
    });
    const text = [...this.strings.keys()].join('');
    const wideText = /[\u0100-\uffff]/.test(text);
    const packed = words.some((word) => word > 0xffff) ? new Uint32Array(words) : new Uint16Array(words);
    header.set([keys.length, words.length, packed.BYTES_PER_ELEMENT, wideText ? 2 : 1]);
    const parts = [header, keys, packed].map(({ buffer }) => new Uint8Array(buffer));
    const body = Buffer.concat([...parts, Buffer.from(text, wideText ? 'utf16le' : 'latin1')]);
    return { ...summarise(unit), keys: keys.filter((key, at) => at === 0 || key !== keys[at - 1]), body };
  }

  private declare(classIndex: number, ownerHash: number, member: MemberDraft, fragment: number): void {
    const selector = selectorOf(member.name, member.descriptor);
    this.declarationWords.push(classIndex, this.string(selector), member.access, fragment + 1);
    this.post(indexKey(Index.Declarations, ownerHash, hashText(selector)));
    this.ordinal++;
  }

  private writeFragment({ nodes, lines, locals }: MethodDraft): number {
    const { words } = this;
    const start = words.length;
    words.push(nodes.length, lines.length / 2, locals.length);
    for (const word of lines) words.push(word);
    for (const [name, node] of locals) words.push(this.string(name), node + 1);
    for (const node of nodes) {
      const detail = node.member ? this.use(node, node.member) : node.detail;
      const kindAndFlags = node.kind | (node.flags << FLAGS_SHIFT);
      words.push(kindAndFlags, this.optional(node.type), node.offset, detail, node.operands.length);
      for (const operand of node.operands) words.push(operand + 1);
    }
    return start;
  }

  private use(node: NodeDraft, member: Member): number {
    let entry = this.members.get(member);
    if (!entry) {
      const selector = selectorOf(member.name, member.descriptor);
      // An array has only the methods of `Object`, so calls on arrays are filed there.
      const ownerHash = hashText(isArray(member.owner) ? OBJECT : member.owner);
      entry = { index: this.members.size, ownerHash, selectorHash: hashText(selector) };
      this.members.set(member, entry);
      this.memberWords.push(this.string(member.owner), this.string(selector));
    }
    const index = indexOf(node, member);
    if (index !== undefined) this.post(indexKey(index, entry.ownerHash, entry.selectorHash));
    return entry.index;
  }

  private post(key: number): void {
    this.postings.push(key * ORDINALS + this.ordinal);
  }

  private string(text: string): number {
    let index = this.strings.get(text);
    if (index === undefined) this.strings.set(text, (index = this.strings.size));
    return index;
  }

  private optional(text: string | undefined): number {
    return text === undefined ? 0 : this.string(text) + 1;
  }
}

/** A statement that moves no reference is in no index. */
function indexOf({ kind, type, operands }: NodeDraft, { descriptor }: Member): Index | undefined {
  if (isCall(kind)) return type !== undefined || operands.some((value) => value !== NONE) ? Index.Calls : undefined;
  if (descriptor.length === 1) return undefined;
  return kind === NodeKind.PutField || kind === NodeKind.PutStatic ? Index.Stores : Index.Loads;
}
