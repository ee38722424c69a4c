// Section numbers are those of PKWARE's APPNOTE.TXT, the specification of ZIP.
import { badInput } from '../../../protocol/errors.js';
import type { Source } from './source.js';

/** §4.3.7 */
export const LOCAL = { signature: 0x04034b50, length: 30, nameLength: 26, extraLength: 28 } as const;
/** §4.3.12 */
export const CENTRAL_SIGNATURE = 0x02014b50;
/** §4.3.16 */
const END = { signature: 0x06054b50, length: 22, size: 12, offset: 16, commentLength: 20 } as const;
/** §4.3.14 */
const END64 = { signature: 0x06064b50, length: 56, size: 40, offset: 48 } as const;
/** §4.3.15 */
const LOCATOR = { signature: 0x07064b50, length: 20, offset: 8 } as const;

const MAX_COMMENT_LENGTH = 0xffff;
/** How far to look back for the record before some ZIP data, with its name, extra fields or comment. */
const PRECEDING_RECORD_BYTES = 4096;

export interface DirectoryExtent {
  readonly start: number;
  readonly size: number;
  /** What to add to a recorded offset: the length of a launch script that was put in front without adjusting them. */
  readonly shift: number;
}

/** Finds the central directory from the record that ends a ZIP file, which a comment or padding may follow. */
export function findDirectory(source: Source): DirectoryExtent {
  const tailStart = Math.max(0, source.size - END.length - MAX_COMMENT_LENGTH);
  const tail = source.read(tailStart, source.size - tailStart);
  for (let at = tail.length - END.length; at >= 0; at--) {
    if (tail.readUInt32LE(at) !== END.signature) continue;
    const extent = extentFrom(source, tailStart + at, tail.subarray(at));
    if (!extent) continue;
    if (isEnclosed(source, extent.shift)) break;
    return extent;
  }
  if (source.size === 0) throw badInput(`${source.location}: is empty`);
  if (hasSignature(source, 0, LOCAL.signature) || tail.includes('PK\x03\x04')) {
    throw source.corrupt('the ZIP directory at its end is missing or damaged; is it still being written?');
  }
  throw badInput(`${source.location}: is not a jar, war, jmod or JDK image, or is cut short`);
}

/** Undefined if `record` only looks like an end record, as bytes of a comment or an entry may. */
function extentFrom(source: Source, position: number, record: Buffer): DirectoryExtent | undefined {
  const trailing = record.length - END.length - record.readUInt16LE(END.commentLength);
  if (trailing < 0) return undefined;
  const { end, size, offset } = zip64End(source, position) ?? {
    end: position,
    size: record.readUInt32LE(END.size),
    offset: record.readUInt32LE(END.offset),
  };
  const start = end - size;
  const shift = start - offset;
  if (shift < 0) return undefined;
  const plausible = size === 0 ? offset === 0 && trailing === 0 : hasSignature(source, start, CENTRAL_SIGNATURE);
  return plausible ? { start, size, shift } : undefined;
}

function zip64End(source: Source, endPosition: number): { end: number; size: number; offset: number } | undefined {
  const locator = endPosition - LOCATOR.length;
  if (!hasSignature(source, locator, LOCATOR.signature)) return undefined;
  const recorded = readUInt64(source.read(locator, LOCATOR.length), LOCATOR.offset);
  // Behind a launch script the recorded position is off, but the record lies right before its locator.
  const end = [locator - END64.length, recorded].find(
    (position) => position + END64.length <= locator && hasSignature(source, position, END64.signature),
  );
  if (end === undefined) return undefined;
  const record = source.read(end, END64.length);
  return { end, size: readUInt64(record, END64.size), offset: readUInt64(record, END64.offset) };
}

/**
 * Whether the ZIP data at `start` is the content of an entry. A fat jar that is cut short ends in one of its nested
 * jars, and would otherwise pass for that jar behind a long launch script.
 */
function isEnclosed(source: Source, start: number): boolean {
  if (start === 0) return false;
  const length = Math.min(start, PRECEDING_RECORD_BYTES);
  const before = source.read(start - length, length);
  for (let at = length - END.length; at >= 0; at--) {
    const signature = before.readUInt32LE(at);
    const room = length - at;
    if (signature === LOCAL.signature && room >= LOCAL.length && room === localHeaderLength(before, at)) return true;
    // Of two whole archives in one file, `java` reads the second.
    if (signature === END.signature && room === END.length + before.readUInt16LE(at + END.commentLength)) return false;
  }
  return hasSignature(source, 0, LOCAL.signature);
}

export function localHeaderLength(bytes: Buffer, at: number): number {
  return LOCAL.length + bytes.readUInt16LE(at + LOCAL.nameLength) + bytes.readUInt16LE(at + LOCAL.extraLength);
}

/** Inexact above 2^53, where any size or position is refused anyway. */
export function readUInt64(bytes: Buffer, at: number): number {
  return Number(bytes.readBigUInt64LE(at));
}

function hasSignature(source: Source, position: number, signature: number): boolean {
  return source.holds(position, 4) && source.read(position, 4).readUInt32LE(0) === signature;
}
