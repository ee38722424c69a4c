/** The bytes are not a class file that a JVM would accept. The caller adds the file's name. */
export class ClassFormatError extends Error {}

/** Reads big-endian values from a part of a class file, and never past its end. */
export class Cursor {
  constructor(
    readonly bytes: Buffer,
    public position: number = 0,
    readonly end: number = bytes.length,
  ) {}

  /** Moves on by `length` bytes and returns where they begin. */
  skip(length: number): number {
    const start = this.position;
    if (length > this.end - start) throw new ClassFormatError('the class file is cut short');
    this.position += length;
    return start;
  }

  u1(): number {
    return this.bytes[this.skip(1)];
  }

  u2(): number {
    return u2At(this.bytes, this.skip(2));
  }

  u4(): number {
    return this.bytes.readUInt32BE(this.skip(4));
  }

  part(length: number): Cursor {
    const start = this.skip(length);
    return new Cursor(this.bytes, start, start + length);
  }

  /** A table that begins with its length in two bytes. */
  table<T>(read: () => T): T[] {
    const entries: T[] = [];
    for (let count = this.u2(); count > 0; count--) entries.push(read());
    return entries;
  }
}

export function u2At(bytes: Uint8Array, position: number): number {
  return (bytes[position] << 8) | bytes[position + 1];
}
