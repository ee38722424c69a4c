// Statistics, and how the tables print them.

/** The smallest value that at least this share of the values do not exceed. */
export function percentile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  // The product can come out just above a whole number, as 0.07 * 100 does.
  return sorted[Math.max(0, Math.ceil(share * sorted.length - 1e-9) - 1)] ?? NaN;
}

export function median(values: readonly number[]): number {
  return percentile(values, 0.5);
}

export function shareWithin(values: readonly number[], limit: number): number {
  return values.filter((value) => value <= limit).length / values.length;
}

/** At most `count` items, evenly spaced and in their order. */
export function spread<T>(items: readonly T[], count: number): T[] {
  if (items.length <= count) return [...items];
  return Array.from({ length: count }, (_, at) => items[Math.floor((at * items.length) / count)]);
}

function rounded(value: number): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}

export function duration(micros: number): string {
  if (Number.isNaN(micros)) return 'none';
  if (Math.abs(micros) < 999.5) return `${rounded(micros)} µs`;
  return Math.abs(micros) < 999_500 ? `${rounded(micros / 1e3)} ms` : `${rounded(micros / 1e6)} s`;
}

export function mebibytes(bytes: number): string {
  return `${Math.round(bytes / 2 ** 20).toLocaleString('en-US')} MiB`;
}

/** Rounded down, so that a share which misses 99.9% never prints as that. */
export function percent(share: number): string {
  return `${(Math.floor(share * 1e4 + 1e-6) / 100).toFixed(2)}%`;
}

export function outcome(isMet: boolean): string {
  return isMet ? 'met' : '**missed**';
}

/** The cells of a ratio, its target and its outcome. A ratio that is not a number could not be measured. */
export function judged(ratio: number, bound: '≥' | '≤', target: number): [string, string, string] {
  const wanted = `${bound} ${rounded(target)}`;
  if (!Number.isFinite(ratio)) return ['', wanted, 'not measured'];
  return [rounded(ratio), wanted, outcome(bound === '≥' ? ratio >= target : ratio <= target)];
}

export const JUDGED = ['ratio', 'target', 'outcome'] as const;
