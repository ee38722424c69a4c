import { constants, inflateRawSync, inflateSync } from 'node:zlib';
import { corrupt } from './source.js';

/** The best that deflate can do is 258 bytes from two bits (RFC 1951 §3.2.5). */
const MAX_DEFLATE_RATIO = 1032;

/** Inflates to exactly `size` bytes. ZIP files hold raw deflate data; images wrap it in a zlib header. */
export function inflate(location: string, packed: Buffer, size: number, format: 'raw' | 'zlib'): Buffer {
  if (size > packed.length * MAX_DEFLATE_RATIO) throw corrupt(location, 'its recorded size is impossible');
  let bytes: Buffer;
  try {
    // With one spare byte zlib finishes in a single chunk, and the result pins no more memory than it needs.
    const options = { chunkSize: Math.max(size + 1, constants.Z_MIN_CHUNK), maxOutputLength: size + 1 };
    bytes = format === 'raw' ? inflateRawSync(packed, options) : inflateSync(packed, options);
  } catch {
    throw corrupt(location, 'its compressed data cannot be unpacked');
  }
  if (bytes.length !== size) throw corrupt(location, 'it does not unpack to its recorded size');
  return bytes;
}
