/**
 * The indexes are keyed by 31-bit hashes, so they can be read from the store without interning any name. A key only
 * nominates candidates: whoever follows it compares the real names, and a collision costs time and nothing else.
 */
export const enum Index {
  Declarations = 1,
  Calls,
  Stores,
  Loads,
  /** Keyed by the name of the source file alone. */
  Sources,
  /** The rest lead to whole units. By a class's name, those that define it. */
  Definitions,
  /** By a class's name, those that define a direct subtype. */
  Subtypes,
  /** By a type's name, those that use its values as another type. */
  Conversions,
  /** By `exposureRow`. */
  Exposures,
  /** By what follows the last `/` or `$` in a class's name. */
  SimpleNames,
}

/** Texts are hashed with FNV-1a. */
export const EMPTY_HASH: number = 0x811c9dc5 | 0;

export function hashOn(hash: number, character: number): number {
  return Math.imul(hash ^ character, 0x01000193);
}

export function hashText(text: string): number {
  let hash = EMPTY_HASH;
  for (let at = 0; at < text.length; at++) hash = hashOn(hash, text.charCodeAt(at));
  return hash;
}

/** What `hashText` gives for these bytes as a string. */
export function hashLatin1(bytes: Uint8Array, start: number, end: number): number {
  let hash = EMPTY_HASH;
  for (let at = start; at < end; at++) hash = hashOn(hash, bytes[at]);
  return hash;
}

/** Exposures are filed by kind and name. Each class's constructors have a row of their own. */
export function exposureRow(kind: 'method' | 'field', name: string, owner: string): string {
  return name === '<init>' ? `;${owner}` : `${kind}.${name}`;
}

export function simpleName(type: string): string {
  return type.slice(Math.max(type.lastIndexOf('/'), type.lastIndexOf('$')) + 1);
}

export function keyOfText(index: Index, text: string): number {
  return indexKey(index, hashText(text), 0);
}

/** The result has 31 bits, which V8 holds without boxing on every platform. */
export function indexKey(index: Index, ownerHash: number, selectorHash: number): number {
  let key = Math.imul(ownerHash + index, 0x9e3779b1);
  key = Math.imul(key ^ (key >>> 15) ^ selectorHash, 0x85ebca6b);
  return (key ^ (key >>> 13)) >> 1;
}
