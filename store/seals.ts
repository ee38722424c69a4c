import { crc32 } from 'node:zlib';

// SQLite notices damage to its own structures, but not to a value. A changed byte in a fragment could make an answer
// wrong, so each value is stored with its CRC-32.

const SEAL_BYTES = 4;
const SEAL_DIGITS = 8;
/** The CRC-32 of any bytes that end with their own. */
const RESIDUE = 0x2144df1c;

export function corrupt(cause: string): Error {
  return Object.assign(new Error(cause), { code: 'SQLITE_CORRUPT' });
}

/** The checksum of a row's other values, for a seal that covers those too. */
export function checksumOf(...values: readonly (string | Uint8Array)[]): number {
  return values.reduce<number>((sum, value) => {
    if (typeof value !== 'string' && !(value instanceof Uint8Array)) throw corrupt('a value has the wrong type');
    return value.length === 0 ? sum : crc32(value, sum);
  }, 0);
}

export function seal(bytes: Uint8Array, others = 0): Buffer {
  const sealed = Buffer.allocUnsafe(bytes.length + SEAL_BYTES);
  sealed.set(bytes);
  sealed.writeUInt32LE(bytes.length === 0 ? others : crc32(bytes, others), bytes.length);
  return sealed;
}

export function unseal(sealed: unknown, others = 0): Uint8Array {
  if (!(sealed instanceof Uint8Array) || sealed.length < SEAL_BYTES || crc32(sealed, others) !== RESIDUE)
    throw corrupt('a value does not match its checksum');
  return new Uint8Array(sealed.buffer, sealed.byteOffset, sealed.length - SEAL_BYTES);
}

export function sealText(text: string): string {
  return checksumOf(text).toString(16).padStart(SEAL_DIGITS, '0') + text;
}

export function unsealText(sealed: unknown): string {
  const text = typeof sealed === 'string' ? sealed.slice(SEAL_DIGITS) : '';
  if (typeof sealed !== 'string' || parseInt(sealed.slice(0, SEAL_DIGITS), 16) !== checksumOf(text))
    throw corrupt('a text does not match its checksum');
  return text;
}
