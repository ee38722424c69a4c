import type { Point } from '../../protocol/source.js';

/** The text of a source file, and the way from lines and columns to indexes into it and back. */
export class SourceFile {
  readonly text: string;
  private readonly lineStarts = [0];

  constructor(
    /** Where it lies, for messages. */
    readonly location: string,
    /** The folder or jar that its package lies in, as far as that can be told. */
    readonly root: string,
    /** `com/acme/Cart.java`. */
    readonly name: string,
    bytes: Uint8Array,
  ) {
    this.text = decode(bytes);
    for (const { index, 0: end } of this.text.matchAll(/\r\n?|\n/g)) this.lineStarts.push(index + end.length);
  }

  get lineCount(): number {
    return this.lineStarts.length - Number(this.lineStarts.at(-1) === this.text.length);
  }

  /** Without its end, and empty if there is no such line. */
  line(line: number): string {
    if (line < 1 || line > this.lineStarts.length) return '';
    return this.text.slice(this.lineStarts[line - 1], this.lineStarts[line]).replace(/[\r\n]+$/, '');
  }

  /** Absent if there is no character there. */
  indexOf({ line, column }: Point): number | undefined {
    const characters = [...this.line(line)];
    if (column < 1 || column > characters.length) return undefined;
    return this.lineStarts[line - 1] + characters.slice(0, column - 1).join('').length;
  }

  pointAt(index: number): Point {
    let line = 1;
    for (let high = this.lineStarts.length; line < high;) {
      const middle = (line + high) >>> 1;
      if (this.lineStarts[middle] <= index) line = middle + 1;
      else high = middle;
    }
    // An index within a surrogate pair is in the column of that pair.
    return { line, column: [...this.text.slice(this.lineStarts[line - 1], index + 1)].length };
  }
}

/** UTF-8 without its byte order mark, or else Latin-1, which any bytes are. */
export function decode(bytes: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return Buffer.from(bytes).toString('latin1');
  }
}
