import { badInput } from './errors.js';

/** A limit that is absent is no limit. */
export interface Budget {
  readonly micros?: number;
  readonly steps?: number;
}

export const DEFAULT_BUDGET: Budget = { micros: 2000 };

const MICROS: Readonly<Record<string, number>> = { us: 1, µs: 1, μs: 1, ms: 1e3, s: 1e6 };

/** `1s`, `2ms` or `500us`, in microseconds. */
function microsIn(text: string): number | undefined {
  const match = /^(\d+(?:\.\d+)?) ?(us|µs|μs|ms|s)$/.exec(text.trim());
  return match ? Number(match[1]) * MICROS[match[2]] : undefined;
}

export function parseDuration(text: string): number {
  const micros = microsIn(text);
  if (micros === undefined) throw badInput(`'${text}' is not a duration. Write 1s, 2ms or 500us.`);
  return micros;
}

/** Reads `1s`, `2ms`, `500us`, `50steps` or `none`. */
export function parseBudget(text: string): Budget {
  if (text.trim() === 'none') return {};
  const steps = /^(\d{1,15}) ?steps?$/.exec(text.trim());
  if (steps) return { steps: Number(steps[1]) };
  const micros = microsIn(text);
  if (micros === undefined) throw badInput(`'${text}' is not a budget. Write 1s, 2ms, 500us, 50steps or none.`);
  return { micros };
}
