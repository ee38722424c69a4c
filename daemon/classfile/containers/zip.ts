// Section numbers are those of PKWARE's APPNOTE.TXT, the specification of ZIP.
import { crc32 } from 'node:zlib';
import { badInput } from '../../../protocol/errors.js';
import { inflate } from './inflate.js';
import { checkSize, MAX_ENTRY_BYTES, Totals } from './limits.js';
import { corrupt, SliceSource, type Source } from './source.js';
import { CENTRAL_SIGNATURE, findDirectory, LOCAL, localHeaderLength, readUInt64 } from './zip-end.js';

/** §4.3.12 */
const CENTRAL = {
  length: 46,
  flags: 8,
  method: 10,
  crc: 16,
  packedSize: 20,
  size: 24,
  nameLength: 28,
  extraLength: 30,
  commentLength: 32,
  offset: 42,
} as const;

const ENCRYPTED_FLAG = 1;
const STORED = 0;
const DEFLATED = 8;
const EXTRA_HEADER_LENGTH = 4;
const ZIP64_EXTRA_ID = 1;
/** A field with this value has its real one in the ZIP64 extra field (§4.5.3), in the order of `ZIP64_FIELDS`. */
const IN_ZIP64_EXTRA = 0xffffffff;
const ZIP64_FIELDS = ['size', 'packedSize', 'offset'] as const;

export interface ZipEntry {
  readonly name: string;
  readonly flags: number;
  readonly method: number;
  readonly crc: number;
  size: number;
  packedSize: number;
  offset: number;
}

/** Sizes and checksums come from the central directory alone, so data descriptors (§4.3.9) need no reading. */
export class Zip {
  /** The files, without folders, in the order of the directory. Of two with one name the last counts, as for `java`. */
  readonly entries = new Map<string, ZipEntry>();
  private readonly shift: number;

  /** A nested jar adds to the `totals` of the archive that it is in. */
  constructor(
    private readonly source: Source,
    readonly totals = new Totals(source.location),
  ) {
    const { start, size, shift } = findDirectory(source);
    totals.addIndex(size);
    this.shift = shift;
    const directory = source.read(start, size);
    // The recorded number of entries is no guide: writers without ZIP64 let it wrap at 65,536.
    for (let at = 0; at < size;) at = this.addEntry(directory, at);
  }

  get location(): string {
    return this.source.location;
  }

  locationOf(entryName: string): string {
    return `${this.location}!/${entryName}`;
  }

  read(entry: ZipEntry, limit = MAX_ENTRY_BYTES): Buffer {
    const location = this.locationOf(entry.name);
    checkSize(location, 'the entry', Math.max(entry.size, entry.packedSize), limit);
    const packed = this.source.read(this.dataStart(entry), entry.packedSize);
    const bytes = entry.method === STORED ? packed : inflate(location, packed, entry.size, 'raw');
    if (crc32(bytes) !== entry.crc) throw corrupt(location, 'its checksum does not match');
    return bytes;
  }

  /** The entry's bytes where they lie, or undefined if they are compressed. */
  inPlace(entry: ZipEntry): Source | undefined {
    if (entry.method !== STORED) return undefined;
    return new SliceSource(this.locationOf(entry.name), this.source, this.dataStart(entry), entry.size);
  }

  private dataStart(entry: ZipEntry): number {
    const location = this.locationOf(entry.name);
    if (entry.flags & ENCRYPTED_FLAG) throw badInput(`${location}: is encrypted`);
    if (entry.method !== STORED && entry.method !== DEFLATED) {
      throw badInput(`${location}: uses compression method ${entry.method}, but a jar may only store or deflate`);
    }
    if (entry.method === STORED && entry.size !== entry.packedSize) throw corrupt(location, 'its two sizes disagree');

    const position = this.shift + entry.offset;
    const header = this.source.holds(position, LOCAL.length) ? this.source.read(position, LOCAL.length) : undefined;
    if (header?.readUInt32LE(0) !== LOCAL.signature) throw corrupt(location, 'it is not where the ZIP directory says');
    const start = position + localHeaderLength(header, 0);
    if (!this.source.holds(start, entry.packedSize)) throw corrupt(location, 'it runs past the end of the archive');
    return start;
  }

  /** Returns the position of the next header. */
  private addEntry(directory: Buffer, at: number): number {
    this.totals.addEntries(1);
    const nameStart = at + CENTRAL.length;
    if (nameStart > directory.length || directory.readUInt32LE(at) !== CENTRAL_SIGNATURE) throw this.damaged();
    const extraStart = nameStart + directory.readUInt16LE(at + CENTRAL.nameLength);
    const extraEnd = extraStart + directory.readUInt16LE(at + CENTRAL.extraLength);
    const next = extraEnd + directory.readUInt16LE(at + CENTRAL.commentLength);
    if (next > directory.length) throw this.damaged();

    const entry: ZipEntry = {
      // A jar's names are UTF-8 whether or not the flag of §4.4.4 says so.
      name: directory.toString('utf8', nameStart, extraStart),
      flags: directory.readUInt16LE(at + CENTRAL.flags),
      method: directory.readUInt16LE(at + CENTRAL.method),
      crc: directory.readUInt32LE(at + CENTRAL.crc),
      size: directory.readUInt32LE(at + CENTRAL.size),
      packedSize: directory.readUInt32LE(at + CENTRAL.packedSize),
      offset: directory.readUInt32LE(at + CENTRAL.offset),
    };
    if (Math.max(entry.size, entry.packedSize, entry.offset) === IN_ZIP64_EXTRA) {
      this.widen(entry, directory.subarray(extraStart, extraEnd));
    }
    if (!entry.name.endsWith('/')) this.entries.set(entry.name, entry);
    return next;
  }

  private widen(entry: ZipEntry, extras: Buffer): void {
    const fields = ZIP64_FIELDS.filter((field) => entry[field] === IN_ZIP64_EXTRA);
    const values = extraField(extras, ZIP64_EXTRA_ID);
    if (!values || values.length < fields.length * 8) throw this.damaged();
    fields.forEach((field, index) => (entry[field] = readUInt64(values, index * 8)));
  }

  private damaged(): Error {
    return this.source.corrupt('its ZIP directory is damaged');
  }
}

/** §4.5.1 */
function extraField(extras: Buffer, id: number): Buffer | undefined {
  for (let at = 0; at + EXTRA_HEADER_LENGTH <= extras.length;) {
    const end = at + EXTRA_HEADER_LENGTH + extras.readUInt16LE(at + 2);
    if (extras.readUInt16LE(at) === id) return extras.subarray(at + EXTRA_HEADER_LENGTH, end);
    at = end;
  }
  return undefined;
}
