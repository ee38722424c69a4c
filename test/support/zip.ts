import { crc32, deflateRawSync } from 'node:zlib';

export type ZipContent = Uint8Array | string;

export interface ZipOptions {
  /** Store the entries instead of deflating them. */
  stored?: boolean;
  /** Put sizes and checksums after the data, as a streaming writer does. */
  dataDescriptors?: boolean;
  /** Put every size and offset into ZIP64 fields. */
  zip64?: boolean;
  comment?: ZipContent;
  /** Bytes before the ZIP data, such as a launch script. */
  prefix?: ZipContent;
  /** Count the prefix in the recorded offsets, as `zip -A` does. */
  adjustOffsets?: boolean;
}

const UTF8_FLAG = 0x800;
const DESCRIPTOR_FLAG = 0x8;
const FIRST_OF_JANUARY_1980 = 0x21;
const IN_ZIP64 = 0xffffffff;

/** Writes a ZIP file. To give one name twice, pass the entries as a list of pairs. */
export function zip(entries: Record<string, ZipContent> | [string, ZipContent][], options: ZipOptions = {}): Buffer {
  const { stored, dataDescriptors, zip64 } = options;
  const prefix = bytesOf(options.prefix ?? '');
  const pairs = Array.isArray(entries) ? entries : Object.entries(entries);
  const version = u16(zip64 ? 45 : 20);
  const narrow = (value: number) => u32(zip64 ? IN_ZIP64 : value);
  const zip64Extra = (...values: number[]) =>
    zip64 ? join(u16(1), u16(values.length * 8), ...values.map(u64)) : join();

  const locals: Buffer[] = [];
  const centrals: Buffer[] = [];
  let offset = options.adjustOffsets ? prefix.length : 0;
  for (const [path, content] of pairs) {
    const name = bytesOf(path);
    const data = bytesOf(content);
    const packed = stored ? data : deflateRawSync(data);
    const flags = UTF8_FLAG | (dataDescriptors ? DESCRIPTOR_FLAG : 0);
    const common = join(version, u16(flags), u16(stored ? 0 : 8), u16(0), u16(FIRST_OF_JANUARY_1980));
    const crc = u32(crc32(data));
    const sums = join(crc, narrow(packed.length), narrow(data.length));

    const localExtra = zip64Extra(data.length, packed.length);
    const local = join(
      join(u32(0x04034b50), common, dataDescriptors ? Buffer.alloc(sums.length) : sums),
      join(u16(name.length), u16(localExtra.length), name, localExtra, packed),
      dataDescriptors ? join(u32(0x08074b50), crc, ...[packed.length, data.length].map(zip64 ? u64 : u32)) : join(),
    );
    const extra = zip64Extra(data.length, packed.length, offset);
    const commentDiskAndAttributes = Buffer.alloc(10);
    centrals.push(
      join(u32(0x02014b50), version, common, sums, u16(name.length), u16(extra.length)),
      join(commentDiskAndAttributes, narrow(offset), name, extra),
    );
    locals.push(local);
    offset += local.length;
  }

  const directory = Buffer.concat(centrals);
  const zip64End = join(
    join(u32(0x06064b50), u64(44), version, version, u32(0), u32(0)),
    join(u64(pairs.length), u64(pairs.length), u64(directory.length), u64(offset)),
    join(u32(0x07064b50), u32(0), u64(offset + directory.length), u32(1)),
  );
  const count = u16(zip64 ? 0xffff : pairs.length & 0xffff);
  const comment = bytesOf(options.comment ?? '');
  const end = join(u32(0x06054b50), u32(0), count, count, narrow(directory.length), narrow(offset));
  return join(prefix, Buffer.concat(locals), directory, zip64 ? zip64End : join(), end, u16(comment.length), comment);
}

function bytesOf(content: ZipContent): Buffer {
  return Buffer.from(content);
}

function join(...parts: Buffer[]): Buffer {
  return Buffer.concat(parts);
}

function littleEndian(length: number): (value: number) => Buffer {
  return (value) => {
    const bytes = Buffer.alloc(length);
    bytes.writeUIntLE(value, 0, Math.min(length, 6));
    return bytes;
  };
}

const u16 = littleEndian(2);
const u32 = littleEndian(4);
const u64 = littleEndian(8);
