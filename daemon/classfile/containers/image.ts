// The JDK's `lib/modules` has no specification. It is a header, a hash table, the table of offsets into the
// locations, the locations, the strings, and then the resources, in the byte order of the platform that it is for.
import { badInput } from '../../../protocol/errors.js';
import { decompress } from './image-compression.js';
import { ImageStrings } from './image-strings.js';
import { checkSize, MAX_ENTRY_BYTES, MAX_INDEX_BYTES, Totals } from './limits.js';
import type { Member, Root } from './root.js';
import { corrupt, type Source } from './source.js';

const MAGIC = 0xcafedada;
const MAJOR_VERSION = 1;
const HEADER = { length: 28, version: 4, tableLength: 16, locationsSize: 20, stringsSize: 24 } as const;
/** The kinds of attribute that make up a location. Names are offsets into the strings. */
const ATTRIBUTE = { end: 0, module: 1, parent: 2, base: 3, extension: 4, offset: 5, packedSize: 6, size: 7 } as const;
const ATTRIBUTE_KINDS = 32;
/** These hold the folder listings of the `jrt:` file system. */
const PSEUDO_MODULES = new Set(['', 'modules', 'packages']);

/** `magic` is the first four bytes of a file. */
export function isImage(magic: Buffer): boolean {
  return magic.length === 4 && (magic.readUInt32LE(0) === MAGIC || magic.readUInt32BE(0) === MAGIC);
}

/** One root for each module. Only the index is read. */
export function imageRoots(source: Source): Root[] {
  return new Image(source).roots();
}

class Image {
  private readonly littleEndian: boolean;
  private readonly locationOffsets: Uint32Array;
  private readonly locations: Buffer;
  private readonly strings: ImageStrings;
  private readonly resourcesStart: number;
  private readonly totals: Totals;

  constructor(private readonly source: Source) {
    const header = source.read(0, HEADER.length);
    this.littleEndian = header.readUInt32LE(0) === MAGIC;
    const major = this.u4(header, HEADER.version) >>> 16;
    if (major !== MAJOR_VERSION) {
      throw badInput(`${source.location}: is a JDK image of format ${major}, and only ${MAJOR_VERSION} is understood`);
    }

    const count = this.u4(header, HEADER.tableLength);
    const offsetsStart = HEADER.length + count * 4;
    const locationsStart = offsetsStart + count * 4;
    const stringsStart = locationsStart + this.u4(header, HEADER.locationsSize);
    this.resourcesStart = stringsStart + this.u4(header, HEADER.stringsSize);
    if (this.resourcesStart > source.size) throw source.corrupt('it ends within its index');
    this.totals = new Totals(source.location);
    this.totals.addIndex(this.resourcesStart);
    this.totals.addEntries(count);

    const offsets = source.read(offsetsStart, count * 4);
    // Sorting turns the order of the hash table into the order of writing, in which reads are sequential.
    this.locationOffsets = new Uint32Array(count).map((_, index) => this.u4(offsets, index * 4)).sort();
    this.locations = source.read(locationsStart, stringsStart - locationsStart);
    this.strings = new ImageStrings(source.location, source.read(stringsStart, this.resourcesStart - stringsStart));
  }

  roots(): Root[] {
    const modules = new Map<string, { location: string; members: Member[] }>();
    const attributes = new Array<number>(ATTRIBUTE_KINDS);
    let namesLength = 0;
    for (const locationOffset of this.locationOffsets) {
      this.readLocation(locationOffset, attributes);
      const start = this.resourcesStart + attributes[ATTRIBUTE.offset];
      const [packedSize, size] = [attributes[ATTRIBUTE.packedSize], attributes[ATTRIBUTE.size]];
      if (!this.source.holds(start, packedSize || size)) throw this.source.corrupt('it ends before its last resource');

      const module = this.strings.recurringTextAt(attributes[ATTRIBUTE.module]);
      if (PSEUDO_MODULES.has(module)) continue;
      let root = modules.get(module);
      if (!root) modules.set(module, (root = { location: `${this.source.location}!/${module}`, members: [] }));
      const name = this.nameOf(attributes);
      // Names share their parts, so a small index can spell out far more than its own size.
      namesLength += module.length + name.length;
      checkSize(this.source.location, 'the names in its index', namesLength, MAX_INDEX_BYTES);
      this.totals.addContent(Math.max(size, packedSize));
      root.members.push(new ImageMember(name, root.location, this, start, packedSize, size));
    }
    return [...modules.values()];
  }

  /** A `packedSize` of 0 means that the resource is not compressed. */
  read(location: string, start: number, packedSize: number, size: number): Buffer {
    checkSize(location, 'the entry', Math.max(size, packedSize), MAX_ENTRY_BYTES);
    if (packedSize === 0) return this.source.read(start, size);
    const bytes = decompress(location, this.source.read(start, packedSize), this.strings, this.littleEndian);
    if (bytes.length !== size) throw corrupt(location, 'it does not unpack to its recorded size');
    return bytes;
  }

  /** Each attribute is a byte with its kind and its length less one, and then a value that is always big-endian. */
  private readLocation(offset: number, attributes: number[]): void {
    const { locations } = this;
    attributes.fill(0);
    for (let at = offset, seen = 0; at < locations.length && seen < ATTRIBUTE_KINDS; seen++) {
      const tag = locations[at++];
      const kind = tag >>> 3;
      if (kind === ATTRIBUTE.end) return;
      let value = 0;
      for (let left = tag & 7; left >= 0; left--) value = value * 256 + locations[at++];
      attributes[kind] = value;
    }
    throw this.source.corrupt('its index is damaged');
  }

  private nameOf(attributes: readonly number[]): string {
    const parent = this.strings.recurringTextAt(attributes[ATTRIBUTE.parent]);
    const base = this.strings.textAt(attributes[ATTRIBUTE.base]);
    const extension = this.strings.recurringTextAt(attributes[ATTRIBUTE.extension]);
    return (parent && `${parent}/`) + base + (extension && `.${extension}`);
  }

  private u4(bytes: Buffer, at: number): number {
    return this.littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
  }
}

class ImageMember implements Member {
  constructor(
    readonly name: string,
    private readonly moduleLocation: string,
    private readonly image: Image,
    private readonly start: number,
    private readonly packedSize: number,
    private readonly size: number,
  ) {}

  get location(): string {
    return `${this.moduleLocation}/${this.name}`;
  }

  read(): Buffer {
    return this.image.read(this.location, this.start, this.packedSize, this.size);
  }
}
