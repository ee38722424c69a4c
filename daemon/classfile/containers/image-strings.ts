import { corrupt } from './source.js';

/** The most that a `CONSTANT_Utf8` can hold. */
export const MAX_STRING_BYTES = 0xffff;

/** An image's table of strings, which are in modified UTF-8 (JVMS §4.4.7), end in a zero and go by their offset. */
export class ImageStrings {
  /** Modules, packages and extensions recur in thousands of names. */
  private readonly recurring = new Map<number, string>();

  constructor(
    private readonly location: string,
    private readonly table: Buffer,
  ) {}

  bytesAt(offset: number): Buffer {
    return this.table.subarray(offset, this.endOf(offset));
  }

  textAt(offset: number): string {
    const end = this.endOf(offset);
    for (let at = offset; at < end; at++) {
      if (this.table[at] >= 0x80) return decodeModifiedUtf8(this.table.subarray(offset, end));
    }
    return this.table.toString('latin1', offset, end);
  }

  recurringTextAt(offset: number): string {
    let text = this.recurring.get(offset);
    if (text === undefined) this.recurring.set(offset, (text = this.textAt(offset)));
    return text;
  }

  private endOf(offset: number): number {
    const limit = Math.min(this.table.length, offset + MAX_STRING_BYTES + 1);
    for (let at = offset; at < limit; at++) if (this.table[at] === 0) return at;
    throw corrupt(this.location, 'it refers to a string that its index does not hold');
  }
}

function decodeModifiedUtf8(bytes: Buffer): string {
  let text = '';
  for (let at = 0; at < bytes.length;) {
    let unit = bytes[at++];
    if (unit >= 0xe0) unit = ((unit & 0x0f) << 12) | ((bytes[at++] & 0x3f) << 6) | (bytes[at++] & 0x3f);
    else if (unit >= 0x80) unit = ((unit & 0x1f) << 6) | (bytes[at++] & 0x3f);
    text += String.fromCharCode(unit);
  }
  return text;
}
