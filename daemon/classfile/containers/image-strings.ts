import { modifiedUtf8 } from '../modified-utf8.js';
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
    const text = modifiedUtf8(this.table, offset, this.endOf(offset));
    if (text === undefined) throw corrupt(this.location, 'its index has a name that is not modified UTF-8');
    return text;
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
