import { type Compilation, type HotMethods, Tally, unescapeSymbol } from './tally.js';

/** What follows the method: the entry point of an on-stack replacement, then the size. */
const SIZE = /(?: @ \d+)? \((?:(\d{1,9}) bytes|native)\)/;
/** The tier stands 7 columns before the method. Without tiers, the compile id stands 13 before it. */
const MAX_TIER_GAP = 9;
const FLAGS = /^[%s!bn]+$/;

/**
 * `-XX:+PrintCompilation`:
 *
 *     1653 1818 % !   3       com.acme.Cart::total @ 71 (217 bytes)
 *
 * The program's output can precede a line or split it after the time stamp, so the columns are read from the right.
 */
export function parsePrintCompilation(lines: readonly string[]): HotMethods | undefined {
  const tally = new Tally();
  const compilations: Compilation[] = [];
  let recognised = false;
  let skippedLines = 0;
  let millis: number | undefined;
  for (const padded of lines) {
    const line = padded.trim();
    const size = SIZE.exec(line);
    const start = size ? methodStart(line, size.index) : -1;
    const columns = start > 0 ? readColumns(line.slice(0, start)) : undefined;
    if (!size || !columns) {
      if (line !== '' && !isPartOfLog(line)) skippedLines++;
      continue;
    }
    recognised = true;
    millis = columns.millis ?? millis;
    const isNative = size[1] === undefined;
    if (isNative || /^\s*(?:made |COMPILE SKIPPED)/.test(line.slice(size.index + size[0].length))) continue;
    const name = unescapeSymbol(line.slice(start, size.index));
    if (tally.note(name, columns.tier)) compilations.push({ name, millis, tier: columns.tier, bytes: Number(size[1]) });
  }
  return recognised ? tally.result('-XX:+PrintCompilation', skippedLines, compilations) : undefined;
}

/** Comments, and the tree that `-XX:+PrintInlining` adds. */
function isPartOfLog(line: string): boolean {
  return /^(?:#|\/\/|\\-> |[s!mn ]*@ \d+ )/.test(line);
}

/** A Kotlin class can have single spaces in its name, after a `$`. The columns before the name have none of those. */
function methodStart(line: string, end: number): number {
  const colons = line.lastIndexOf('::', end);
  if (colons < 0) return -1;
  const column = Math.max(line.lastIndexOf('  ', colons) + 1, line.lastIndexOf('\t', colons));
  const dollar = line.indexOf('$', column);
  return Math.max(column, line.lastIndexOf(' ', dollar >= 0 && dollar < colons ? dollar : colons)) + 1;
}

function readColumns(head: string): { millis?: number; tier?: number } | undefined {
  const trimmed = head.trimEnd();
  const words = trimmed.split(/\s+/);
  if (words.at(-2) === '@') return undefined;
  const hasTier =
    words.length > 1 && /^[0-4]$/.test(words.at(-1) ?? '') && head.length - trimmed.length <= MAX_TIER_GAP;
  const tier = hasTier ? Number(words.pop()) : undefined;
  while (FLAGS.test(words.at(-1) ?? '')) words.pop();
  const id = words.pop() ?? '';
  if (!/\d$/.test(id)) return undefined;
  // `-XX:+CIPrintCompilerName` puts `C1:` before the id.
  if (/^[A-Z]\w*:$/.test(words.at(-1) ?? '')) words.pop();
  const stamp = words.at(-1) ?? '';
  return { millis: /^\d{1,12}$/.test(stamp) ? Number(stamp) : undefined, tier };
}
