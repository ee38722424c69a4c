/**
 * The indexes are keyed by 32-bit hashes, so they can be read from the store without interning any name. A key only
 * nominates candidates: whoever follows it compares the real names, and a collision costs time and nothing else.
 */
export const enum Index {
  Declarations = 1,
  Calls,
  Stores,
  Loads,
  /** Keyed by the name of the source file alone. */
  Sources,
}

/** FNV-1a. */
export function hashText(text: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash;
}

/** The result has 31 bits, which V8 holds without boxing on every platform. */
export function indexKey(index: Index, ownerHash: number, selectorHash: number): number {
  let key = Math.imul(ownerHash + index, 0x9e3779b1);
  key = Math.imul(key ^ (key >>> 15) ^ selectorHash, 0x85ebca6b);
  return (key ^ (key >>> 13)) >> 1;
}
