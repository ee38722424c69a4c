import type { Exposure } from '../../protocol/exposure.js';
import type { UnitDraft } from './fragment.js';

/** What the world needs in order to load a unit without reading its fragments. */
export interface Summary {
  /** The unit's row in the store. */
  readonly id: number;
  /** An `Outline` in JSON. */
  readonly outline: string;
  /** `Conversions` in JSON, or empty if there are none. */
  readonly conversions: string;
  readonly keys: Int32Array;
}

export type ClassOutline = readonly [name: string, flags: number, superName: string | null, ...interfaces: string[]];
export type Outline = readonly [
  name: string,
  version: number,
  classes: readonly ClassOutline[],
  exposures: readonly Exposure[],
];
export type Conversions = readonly (readonly [from: string, ...to: string[]])[];

export function summarise(unit: UnitDraft): Pick<Summary, 'outline' | 'conversions'> {
  const classes = unit.classes.map(({ name, flags, superName, interfaces }): ClassOutline => {
    return [name, flags, superName ?? null, ...interfaces];
  });
  const outline: Outline = [unit.name, unit.version, classes, [...unit.exposures.values()]];
  const conversions: Conversions = [...unit.conversions].map(([from, to]) => [from, ...to]);
  return { outline: JSON.stringify(outline), conversions: conversions.length > 0 ? JSON.stringify(conversions) : '' };
}

export function outlineOf(summary: Pick<Summary, 'outline'>): Outline {
  return JSON.parse(summary.outline) as Outline;
}

export function conversionsOf({ conversions }: Summary): Conversions {
  return conversions === '' ? [] : (JSON.parse(conversions) as Conversions);
}

const enum PackWord {
  Id,
  KeyCount,
  NameLength,
  OutlineLength,
  ConversionsLength,
  Size,
}

/** Many named summaries in one buffer, which is one row in the store and one transfer between threads. */
export function encodePack(entries: readonly (readonly [name: string, summary: Summary])[]): Uint8Array {
  const texts: string[] = [];
  let at = 1 + entries.length * PackWord.Size;
  const words = new Int32Array(entries.reduce((sum, [, { keys }]) => sum + keys.length, at));
  words[0] = entries.length;
  entries.forEach(([name, { id, keys, outline, conversions }], index) => {
    words.set([id, keys.length, name.length, outline.length, conversions.length], 1 + index * PackWord.Size);
    words.set(keys, at);
    at += keys.length;
    texts.push(name, outline, conversions);
  });
  const text = Buffer.from(texts.join(''));
  const pack = new Uint8Array(words.byteLength + text.length);
  pack.set(new Uint8Array(words.buffer));
  pack.set(text, words.byteLength);
  return pack;
}

export function decodePack(pack: Uint8Array): [name: string, summary: Summary][] {
  const { buffer, byteOffset } = pack.byteOffset % 4 === 0 ? pack : new Uint8Array(pack);
  const words = new Int32Array(buffer, byteOffset, pack.length >> 2);
  let keysAt = 1 + words[0] * PackWord.Size;
  let textStart = keysAt;
  for (let at = 1; at < keysAt; at += PackWord.Size) textStart += words[at + PackWord.KeyCount];
  const text = Buffer.from(buffer, byteOffset, pack.length).toString('utf8', textStart * 4);
  let textAt = 0;
  const take = (length: number): string => text.slice(textAt, (textAt += length));
  return Array.from({ length: words[0] }, (_, index) => {
    const at = 1 + index * PackWord.Size;
    const name = take(words[at + PackWord.NameLength]);
    const outline = take(words[at + PackWord.OutlineLength]);
    const conversions = take(words[at + PackWord.ConversionsLength]);
    const keys = words.subarray(keysAt, (keysAt += words[at + PackWord.KeyCount]));
    return [name, { id: words[at + PackWord.Id], outline, conversions, keys }];
  });
}
