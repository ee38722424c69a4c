import { deflateSync } from 'node:zlib';

export interface ImageOptions {
  bigEndian?: boolean;
  /** The jlink plugins to apply to each resource, in order. `compact-cp` turns any content into `SHARED_CLASS`. */
  plugins?: string[];
}

const PREAMBLE = [0xca, 0xfe, 0xba, 0xbe, 0, 0, 0, 61, 0, 6];
const LONG = [5, 1, 2, 3, 4, 5, 6, 7, 8];
const utf8 = (text: string) => [1, 0, text.length, ...Buffer.from(text)];

/** The start of a class file, with each form of constant that string sharing treats differently. */
export const SHARED_CLASS = Buffer.from(
  [PREAMBLE, utf8('shared'), LONG, utf8('(Lp/q/A;I)LB;'), utf8('kept'), [...Buffer.from('rest')]].flat(),
);

/** A small JDK image without a hash table. The keys are `module/path.extension`. */
export function image(resources: Record<string, string | Buffer>, { bigEndian, plugins = [] }: ImageOptions = {}) {
  const strings = [0];
  const locations = [0];
  const offsets: number[] = [];
  const contents: Buffer[] = [];

  const bigEndianBytes = (value: number) => [24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff);
  const u4 = (value: number) => (bigEndian ? bigEndianBytes(value) : bigEndianBytes(value).reverse());
  const u8 = (value: number) => (bigEndian ? [...u4(0), ...u4(value)] : [...u4(value), ...u4(0)]);

  function intern(text: string): number {
    const offset = strings.length;
    for (const unit of text.split('').map((character) => character.charCodeAt(0))) {
      if (unit < 0x80) strings.push(unit);
      else if (unit < 0x800) strings.push(0xc0 | (unit >> 6), 0x80 | (unit & 0x3f));
      else strings.push(0xe0 | (unit >> 12), 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f));
    }
    strings.push(0);
    return offset;
  }

  function shareStrings(): Buffer {
    const short = (value: number) => [0xc0 | (value >> 8), value & 0xff];
    const names = ['p/q', 'A', '', 'B'].flatMap((name) => short(intern(name)));
    const descriptor = [25, ...short(intern('(L;I)L;')), 0xa0 | names.length, ...names];
    const shared = [23, ...bigEndianBytes(intern('shared'))];
    return Buffer.from([PREAMBLE, shared, LONG, descriptor, utf8('kept'), [...Buffer.from('rest')]].flat());
  }

  function compress(bytes: Buffer, plugin: string): Buffer {
    const packed = plugin === 'compact-cp' ? shareStrings() : deflateSync(bytes);
    const header = [u4(0xcafefafa), u8(packed.length), u8(bytes.length), u4(intern(plugin)), u4(0), 1].flat();
    return Buffer.concat([Buffer.from(header), packed]);
  }

  for (const [path, content] of Object.entries(resources)) {
    const [, module, parent = '', base, extension = ''] = /^([^/]+)\/(?:(.+)\/)?([^/]+?)(?:\.([^./]+))?$/.exec(path)!;
    const bytes = Buffer.from(content);
    const packed = plugins.reduce(compress, bytes);
    const sizes = [Buffer.concat(contents).length, plugins.length > 0 ? packed.length : 0, bytes.length];
    const attributes = [...[module, parent, base, extension].map(intern), ...sizes];
    offsets.push(locations.length);
    locations.push(...attributes.flatMap((value, index) => [((index + 1) << 3) | 3, ...bigEndianBytes(value)]), 0);
    contents.push(packed);
  }

  const header = [0xcafedada, 1 << 16, 0, offsets.length, offsets.length, locations.length, strings.length];
  const tables = [...header, ...offsets.map(() => 0), ...offsets].flatMap(u4);
  return Buffer.concat([Buffer.from([...tables, ...locations, ...strings]), ...contents]);
}
