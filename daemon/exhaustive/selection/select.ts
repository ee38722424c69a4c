import type { AnalysisOptions } from '../../../protocol/whole-program.js';
import type { Selection } from '../contexts/selection.js';
import type { Solution } from '../solution.js';
import { CallGraph } from './call-graph.js';
import { conch } from './conch.js';
import { p3ctx } from './p3ctx.js';
import { turner } from './turner.js';

/** Runs pre-analyses on the result of `andersen`. `pulse` is called often, and may throw to end them. */
export function selectContexts(
  andersen: Solution,
  { algorithm, select: names = [] }: AnalysisOptions,
  pulse: () => void,
): Selection {
  const calls = new CallGraph(andersen, pulse);
  if (names.includes('p3ctx')) return p3ctx(calls, algorithm === '1cfa' ? 1 : 2);
  const dependent = names.includes('conch') ? conch(andersen, calls) : undefined;
  return names.includes('turner') ? turner(andersen, calls, dependent) : { objects: dependent };
}
