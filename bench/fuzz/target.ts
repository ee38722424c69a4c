import { DevirtError, type ErrorCode } from '../../protocol/errors.js';
import type { Random } from './mutations.js';

/** A parser, with the inputs to try on it. */
export interface Target {
  /** A valid input with a little damage. */
  generate(random: Random): Buffer;
  /** Returns whether the input was accepted. Any error but the parser's own typed one is thrown, and is a finding. */
  accepts(input: Buffer): boolean;
}

export function succeeds(action: () => unknown, ...refusals: ErrorCode[]): boolean {
  try {
    action();
    return true;
  } catch (error) {
    if (error instanceof DevirtError && refusals.includes(error.code)) return false;
    throw error;
  }
}
