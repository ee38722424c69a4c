import { isArray, OBJECT } from '../classfile/descriptors.js';
import { FLAGS_SHIFT, FragmentWord, Header, NodeWord } from './body-layout.js';
import { BodyText } from './body-text.js';
import { type FlowDraft, tablesOf } from './flow-layout.js';
import { isCall, type MemberDraft, type MethodDraft, type NodeDraft, NodeKind, NONE } from './fragment.js';
import type { UnitDraft } from './fragment.js';
import { hashText, Index, indexKey, keyOfText } from './index-keys.js';
import { summarise, type Summary } from './summary.js';

export interface EncodedUnit extends Omit<Summary, 'id'> {
  readonly body: Uint8Array;
}

type Member = NonNullable<NodeDraft['member']>;

/** A posting is a key and an ordinal in one number, so that the native sort orders them. */
const ORDINALS = 2 ** 21;
const OBJECT_HASH = hashText(OBJECT);

/** It uses its arrays again for each unit, since making typed arrays would cost more than filling them. */
class Encoder {
  private readonly text = new BodyText();
  private words = new Int32Array(2 ** 16);
  private wordCount = 0;
  private postings = new Float64Array(2 ** 12);
  private postingCount = 0;
  private members = new Map<Member, number>();
  private memberWords: number[] = [];
  /** For each member, the last ordinal and index under which it was posted. */
  private lastPosts: number[] = [];
  private declarationWords: number[] = [];
  private ordinal = 0;

  encode(unit: UnitDraft): EncodedUnit {
    this.reset();
    const { text } = this;
    const classWords: number[] = [];
    unit.classes.forEach(({ name, fields, methods, lambda }, index) => {
      const ownerHash = hashText(name);
      for (const field of fields) this.declare(index, ownerHash, field, NONE);
      for (const method of methods) this.declare(index, ownerHash, method, this.writeFragment(method));
      classWords.push(this.optional(lambda?.site), this.optional(lambda?.implementation));
    });
    classWords.push(this.optional(unit.sourceFile));
    if (unit.sourceFile !== undefined) this.post(keyOfText(Index.Sources, unit.sourceFile));

    const [keys, ordinals] = this.sortPostings();
    const stringStarts: number[] = [];
    for (let string = 0; string <= text.count; string++) stringStarts.push(text.startOf(string));
    const tables = [stringStarts, this.memberWords, this.declarationWords, classWords, ordinals];
    const body = this.layOut(
      tables.map((table) => this.writeTable(table)),
      keys,
    );
    const { outline, conversions } = summarise(unit);
    const distinct = keys.filter((key, at) => at === 0 || key !== keys[at - 1]);
    return { outline, conversions, keys: new Int32Array(distinct), body };
  }

  private reset(): void {
    this.text.reset();
    this.wordCount = this.postingCount = this.ordinal = 0;
    this.members = new Map();
    this.memberWords = [];
    this.lastPosts = [];
    this.declarationWords = [];
  }

  private sortPostings(): [keys: number[], ordinals: number[]] {
    const postings = this.postings.subarray(0, this.postingCount).sort();
    const [keys, ordinals]: number[][] = [[], []];
    for (let at = 0; at < postings.length; at++) {
      if (at > 0 && postings[at] === postings[at - 1]) continue;
      const key = Math.floor(postings[at] / ORDINALS) | 0;
      keys.push(key);
      ordinals.push((postings[at] - key * ORDINALS) | 0);
    }
    return [keys, ordinals];
  }

  private layOut(tables: readonly number[], keys: readonly number[]): Uint8Array {
    const { text, wordCount } = this;
    const words = this.words.subarray(0, wordCount);
    const [wordWidth, characterWidth] = [areShort(words) ? 2 : 4, text.isWide ? 2 : 1];
    const characters = text.all;
    const wordsStart = 4 * (Header.Size + keys.length);
    const textStart = wordsStart + wordWidth * wordCount;
    const body = new Uint8Array(textStart + characterWidth * characters.length);
    const { buffer } = body;
    const ints = new Int32Array(buffer, 0, Header.Size + keys.length);
    ints.set([keys.length, wordCount, wordWidth, characterWidth, ...tables]);
    ints.set(keys, Header.Size);
    if (wordWidth === 2) new Uint16Array(buffer, wordsStart, wordCount).set(words);
    else new Int32Array(buffer, wordsStart, wordCount).set(words);
    if (text.isWide) new Uint16Array(buffer, textStart).set(characters);
    else body.set(characters, textStart);
    return body;
  }

  private declare(classIndex: number, ownerHash: number, member: MemberDraft, fragment: number): void {
    const selector = this.text.selector(member.name, member.descriptor);
    this.declarationWords.push(classIndex, selector, member.access, fragment + 1);
    this.post(indexKey(Index.Declarations, ownerHash, this.text.hash(selector)));
    this.ordinal++;
  }

  private writeFragment({ nodes, lines, locals, flow }: MethodDraft): number {
    const start = this.wordCount;
    let words = this.room(FragmentWord.Size + lines.length + 2 * locals.length);
    let at = start;
    words[at++] = nodes.length;
    words[at++] = lines.length >> 1;
    words[at++] = locals.length;
    words[at++] = 0;
    for (let line = 0; line < lines.length; line++) words[at++] = lines[line];
    for (const local of locals) {
      words[at++] = this.text.string(local[0]);
      words[at++] = local[1] + 1;
    }
    for (const node of nodes) {
      const { operands } = node;
      words = this.room(NodeWord.Size + operands.length);
      words[at + NodeWord.Detail] = node.member ? this.use(node, node.member) : node.detail;
      words[at + NodeWord.KindAndFlags] = node.kind | (node.flags << FLAGS_SHIFT);
      words[at + NodeWord.Type] = this.optional(node.type);
      words[at + NodeWord.Offset] = node.offset;
      words[at + NodeWord.OperandCount] = operands.length;
      at += NodeWord.Size;
      for (let position = 0; position < operands.length; position++) words[at++] = operands[position] + 1;
    }
    if (!flow) return start;
    words[start + FragmentWord.Flow] = at + 1;
    this.writeFlow(flow);
    return start;
  }

  private writeFlow(flow: FlowDraft): void {
    const tables = tablesOf(flow, this.text);
    let at = this.wordCount;
    const words = this.room(tables.reduce((sum, { length }) => sum + length, tables.length));
    for (const table of tables) words[at++] = table.length;
    for (const table of tables) for (let word = 0; word < table.length; word++) words[at++] = table[word];
  }

  private writeTable(table: readonly number[]): number {
    const start = this.wordCount;
    this.room(table.length).set(table, start);
    return start;
  }

  private room(count: number): Int32Array {
    this.wordCount += count;
    if (this.wordCount > this.words.length) {
      const grown = new Int32Array(2 * this.wordCount);
      grown.set(this.words);
      this.words = grown;
    }
    return this.words;
  }

  private use(node: NodeDraft, member: Member): number {
    const { text, memberWords } = this;
    let number = this.members.get(member);
    if (number === undefined) {
      this.members.set(member, (number = this.lastPosts.push(NONE) - 1));
      memberWords.push(text.string(member.owner), text.selector(member.name, member.descriptor));
    }
    const index = indexOf(node, member);
    if (index === undefined || this.lastPosts[number] === 8 * this.ordinal + index) return number;
    this.lastPosts[number] = 8 * this.ordinal + index;
    // An array has only the methods of `Object`, so calls on arrays are filed there.
    const ownerHash = isArray(member.owner) ? OBJECT_HASH : text.hash(memberWords[2 * number]);
    this.post(indexKey(index, ownerHash, text.hash(memberWords[2 * number + 1])));
    return number;
  }

  private post(key: number): void {
    if (this.postingCount === this.postings.length) {
      const grown = new Float64Array(2 * this.postingCount);
      grown.set(this.postings);
      this.postings = grown;
    }
    this.postings[this.postingCount++] = key * ORDINALS + this.ordinal;
  }

  private optional(text: string | undefined): number {
    return text === undefined ? 0 : this.text.string(text) + 1;
  }
}

/** A statement that moves no reference is in no index, but for a static call, whose callee may store to static fields. */
function indexOf({ kind, type, operands }: NodeDraft, { descriptor }: Member): Index | undefined {
  if (kind === NodeKind.CallStatic) return Index.Calls;
  if (isCall(kind)) return type !== undefined || operands.some(isValue) ? Index.Calls : undefined;
  if (descriptor.length === 1) return undefined;
  return kind === NodeKind.PutField || kind === NodeKind.PutStatic ? Index.Stores : Index.Loads;
}

function areShort(words: Int32Array): boolean {
  let bits = 0;
  for (let at = 0; at < words.length; at++) bits |= words[at];
  return bits <= 0xffff;
}

function isValue(operand: number): boolean {
  return operand !== NONE;
}

let encoder: Encoder | undefined;

/** Writes a unit in the layout that `body-layout.ts` describes. The body has a buffer of its own. */
export function encodeUnit(unit: UnitDraft): EncodedUnit {
  return (encoder ??= new Encoder()).encode(unit);
}
