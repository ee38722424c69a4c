import { MAX_STRING_BYTES, type ImageStrings } from './image-strings.js';
import { corrupt } from './source.js';

/** The magic number and the versions, which `constant_pool_count` follows (JVMS §4.1). */
const PREAMBLE_LENGTH = 8;

/** The tags of JVMS §4.4 that need care here, and the two that jlink adds. */
const TAG = { utf8: 1, long: 5, double: 6, sharedString: 23, sharedDescriptor: 25 } as const;

/** The length of each other constant after its tag (JVMS §4.4.1 to §4.4.12). */
// prettier-ignore
const CONSTANT_LENGTHS: Readonly<Record<number, number | undefined>> = {
  3: 4, 4: 4, 5: 8, 6: 8, // Integer, Float, Long, Double
  7: 2, 8: 2, // Class, String
  9: 4, 10: 4, 11: 4, 12: 4, // Fieldref, Methodref, InterfaceMethodref, NameAndType
  15: 3, 16: 2, 17: 4, 18: 4, // MethodHandle, MethodType, Dynamic, InvokeDynamic
  19: 2, 20: 2, // Module, Package
};

const CLASS_TYPE = 'L'.charCodeAt(0);
const SLASH = '/'.charCodeAt(0);

/** Restores a class file of `size` bytes whose strings `jlink --compress=1` moved to the image's own table. */
export function expandSharedStrings(location: string, packed: Buffer, size: number, strings: ImageStrings): Buffer {
  return new Expansion(location, packed, size, strings).run();
}

class Expansion {
  private readonly output: Buffer;
  private consumed = 0;
  private written = 0;

  constructor(
    private readonly location: string,
    private readonly input: Buffer,
    size: number,
    private readonly strings: ImageStrings,
  ) {
    this.output = Buffer.allocUnsafe(size);
  }

  run(): Buffer {
    this.copy(PREAMBLE_LENGTH);
    const count = this.copy(2).readUInt16BE(0);
    for (let index = 1; index < count; index++) {
      const tag = this.takeByte();
      this.expandConstant(tag);
      // These take two slots (JVMS §4.4.5).
      if (tag === TAG.long || tag === TAG.double) index++;
    }
    this.copy(this.input.length - this.consumed);
    if (this.written !== this.output.length) throw this.damaged();
    return this.output;
  }

  private expandConstant(tag: number): void {
    if (tag === TAG.sharedString) return this.putUtf8(() => this.put(this.takeString()));
    if (tag === TAG.sharedDescriptor) return this.putUtf8(() => this.expandDescriptor());
    this.putByte(tag);
    const length = tag === TAG.utf8 ? this.copy(2).readUInt16BE(0) : CONSTANT_LENGTHS[tag];
    if (length === undefined) throw this.damaged();
    this.copy(length);
  }

  /** A descriptor is kept without its class names, as in `(L;I)L;`. A package and a simple name follow for each. */
  private expandDescriptor(): void {
    const skeleton = this.takeString();
    const namesLength = this.takeNumber();
    const namesEnd = this.consumed + namesLength;
    for (const byte of skeleton) {
      this.putByte(byte);
      if (byte !== CLASS_TYPE) continue;
      const packageName = this.takeString();
      this.put(packageName);
      if (packageName.length > 0) this.putByte(SLASH);
      this.put(this.takeString());
    }
    if (this.consumed > namesEnd) throw this.damaged();
    this.take(namesEnd - this.consumed);
  }

  private putUtf8(putContent: () => void): void {
    this.putByte(TAG.utf8);
    const lengthAt = this.reserve(2);
    putContent();
    const length = this.written - lengthAt - 2;
    if (length > MAX_STRING_BYTES) throw this.damaged();
    this.output.writeUInt16BE(length, lengthAt);
  }

  private takeString(): Buffer {
    return this.strings.bytesAt(this.takeNumber());
  }

  /** Four bytes, unless the top bit is set: then the next two bits give the length and the rest is the value. */
  private takeNumber(): number {
    const first = this.takeByte();
    const short = (first & 0x80) !== 0;
    let value = short ? first & 0x1f : first;
    for (let left = short ? (first >> 5) & 3 : 4; left > 1; left--) value = value * 256 + this.takeByte();
    return value;
  }

  private takeByte(): number {
    if (this.consumed === this.input.length) throw this.damaged();
    return this.input[this.consumed++];
  }

  private take(length: number): Buffer {
    if (this.consumed + length > this.input.length) throw this.damaged();
    return this.input.subarray(this.consumed, (this.consumed += length));
  }

  private copy(length: number): Buffer {
    const bytes = this.take(length);
    this.put(bytes);
    return bytes;
  }

  private put(bytes: Buffer): void {
    this.output.set(bytes, this.reserve(bytes.length));
  }

  private putByte(byte: number): void {
    this.output[this.reserve(1)] = byte;
  }

  private reserve(length: number): number {
    if (this.written + length > this.output.length) throw this.damaged();
    this.written += length;
    return this.written - length;
  }

  private damaged(): Error {
    return corrupt(this.location, 'its shared strings cannot be restored');
  }
}
