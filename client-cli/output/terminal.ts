import type { WriteStream } from 'node:tty';
import { printable, printableJson } from '../../protocol/printable.js';

export { printable };

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 } as const;

export type Style = keyof typeof CODES;

/** Text with the style in which it is shown on a terminal. */
export type Cell = string | readonly [text: string, style: Style];

/** Whether the stream is a terminal that understands escape sequences. */
export function isTerminal(stream: WriteStream): boolean {
  return stream.isTTY && process.env.TERM !== 'dumb';
}

function hasColour(stream: WriteStream): boolean {
  return isTerminal(stream) && !process.env.NO_COLOR;
}

export function paint(cell: Cell, stream: WriteStream = process.stdout): string {
  if (typeof cell === 'string') return printable(cell);
  return cell[0] !== '' && hasColour(stream)
    ? `\x1b[${CODES[cell[1]]}m${printable(cell[0])}\x1b[0m`
    : printable(cell[0]);
}

/** A column is as wide as its widest cell, up to this. A longer cell pushes the rest of its own row along. */
const MAX_COLUMN = 48;

/** Aligns the rows that have several cells. A row of one cell is a heading. */
export function aligned(rows: readonly (readonly Cell[])[], indent = ''): string[] {
  const widthOf = (cell: Cell): number => printable(typeof cell === 'string' ? cell : cell[0]).length;
  const widths: number[] = [];
  for (const row of rows) {
    if (row.length > 1)
      row.forEach((cell, at) => (widths[at] = Math.max(widths[at] ?? 0, Math.min(widthOf(cell), MAX_COLUMN))));
  }
  return rows.map((row) => {
    if (row.length === 1) return paint(row[0]);
    const cells = row.map((cell, at) => paint(cell) + ' '.repeat(Math.max(0, widths[at] - widthOf(cell))));
    return (indent + cells.filter((_, at) => widths[at] > 0).join('  ')).trimEnd();
  });
}

export function print(lines: readonly string[]): void {
  if (lines.length > 0) process.stdout.write(`${lines.join('\n')}\n`);
}

export function printJson(objects: readonly unknown[]): void {
  print(objects.map(printableJson));
}

/** Wipes a progress bar. */
export const CLEAR_LINE = '\r\x1b[K';

function complain(label: Cell, message: string): void {
  const { stderr } = process;
  stderr.write(`${isTerminal(stderr) ? CLEAR_LINE : ''}${paint(label, stderr)} ${printable(message)}\n`);
}

export function warn(message: string): void {
  complain(['warning:', 'yellow'], message);
}

export function reportError(message: string): void {
  complain(['error:', 'red'], message);
}

export function figure(amount: number): string {
  return amount.toLocaleString('en-US');
}

/** `1 call`, `1,200 calls`. */
export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${figure(amount)} ${amount === 1 ? noun : plural}`;
}

export function megabytes(bytes: number): string {
  return `${(bytes / 2 ** 20).toFixed(1)} MB`;
}

export function duration(micros: number): string {
  if (micros < 1000) return `${Math.round(micros)} µs`;
  return micros < 1e6 ? `${(micros / 1000).toFixed(1)} ms` : `${(micros / 1e6).toFixed(1)} s`;
}
