import type { Summary } from './summary.js';

// Many named summaries in one buffer, which is one row in the store and one transfer between threads. It holds a
// count, a row for each entry and one more, all the keys, and all the texts in UTF-8.

const enum Row {
  Id,
  /** The rest say where something begins. Each text ends where the next begins. */
  Keys,
  Name,
  Outline,
  Conversions,
  Size,
}

export type PackEntry = readonly [name: string, summary: Summary];

export function encodePack(entries: readonly PackEntry[]): Uint8Array {
  const rows = new Int32Array(1 + (entries.length + 1) * Row.Size);
  const texts: string[] = [];
  const keys = entries.map(([, summary]) => summary.keys);
  let keysAt = rows.length;
  let textAt = 4 * keys.reduce((sum, { length }) => sum + length, rows.length);
  const textStart = textAt;
  const append = (text: string): number => {
    const start = textAt;
    textAt += Buffer.byteLength(text);
    texts.push(text);
    return start;
  };
  rows[0] = entries.length;
  entries.forEach(([name, summary], index) => {
    const row = 1 + index * Row.Size;
    rows[row + Row.Id] = summary.id;
    rows[row + Row.Keys] = keysAt;
    rows[row + Row.Name] = append(name);
    rows[row + Row.Outline] = append(summary.outline);
    rows[row + Row.Conversions] = append(summary.conversions);
    keysAt += keys[index].length;
  });
  rows.set([0, keysAt, textAt], 1 + entries.length * Row.Size);
  const bytes = Buffer.from(new ArrayBuffer(textAt));
  const words = new Int32Array(bytes.buffer, 0, keysAt);
  words.set(rows);
  keys.forEach((some, index) => words.set(some, rows[1 + index * Row.Size + Row.Keys]));
  textAt = textStart;
  for (const text of texts) if (text !== '') textAt += bytes.write(text, textAt);
  return bytes;
}

/** Reads a pack in place. Nothing is decoded before it is asked for. */
export class Pack {
  readonly count: number;
  private readonly words: Int32Array;
  private readonly bytes: Buffer;

  constructor(pack: Uint8Array) {
    const { buffer, byteOffset } = pack.byteOffset % 4 === 0 ? pack : new Uint8Array(pack);
    this.words = new Int32Array(buffer, byteOffset, pack.length >> 2);
    this.bytes = Buffer.from(buffer, byteOffset, pack.length);
    this.count = this.words[0];
  }

  name(index: number): string {
    return this.text(index, Row.Name, this.word(index, Row.Outline));
  }

  summary(index: number): Summary {
    return new PackedSummary(this, index);
  }

  word(index: number, row: Row): number {
    return this.words[1 + index * Row.Size + row];
  }

  text(index: number, row: Row, end: number): string {
    const start = this.word(index, row);
    return start === end ? '' : this.bytes.toString('utf8', start, end);
  }

  keys(index: number): Int32Array {
    return this.words.subarray(this.word(index, Row.Keys), this.word(index + 1, Row.Keys));
  }
}

/** Its values are getters, so it cannot be spread or sent to another thread. */
class PackedSummary implements Summary {
  constructor(
    private readonly pack: Pack,
    private readonly index: number,
  ) {}

  get id(): number {
    return this.pack.word(this.index, Row.Id);
  }

  get outline(): string {
    return this.pack.text(this.index, Row.Outline, this.pack.word(this.index, Row.Conversions));
  }

  get conversions(): string {
    return this.pack.text(this.index, Row.Conversions, this.pack.word(this.index + 1, Row.Name));
  }

  get keys(): Int32Array {
    return this.pack.keys(this.index);
  }
}

export function decodePack(bytes: Uint8Array): PackEntry[] {
  const pack = new Pack(bytes);
  return Array.from({ length: pack.count }, (_, index) => [pack.name(index), pack.summary(index)]);
}
