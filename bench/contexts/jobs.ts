import type { AnalysisOptions, Metrics, PreAnalysis, WholeProgramAlgorithm } from '../../protocol/whole-program.js';
import type { PeerRun } from '../peers/peer.js';
import type { Program } from '../programs.js';
import type { Key } from '../speed/results.js';

export interface Job {
  readonly program: Program;
  /** Otherwise the world is the classes that the program's run loads. */
  readonly isWholeJdk: boolean;
  readonly analysis: AnalysisOptions;
  /** Of CPU time. */
  readonly limitSeconds: number;
}

export interface Cost {
  readonly cpuMillis: number;
  readonly wallMillis: number;
}

export interface Measured {
  /** `andersen`, and the pre-analyses that read it. */
  readonly selecting: Cost;
  readonly solving: Cost;
  /** The resident memory of the process. */
  readonly peakBytes: number;
  readonly metrics: Metrics;
}

/** All have the heap that the context-sensitive ones have by default, so that their metrics can be compared. */
function variants(algorithm: WholeProgramAlgorithm, ...selections: PreAnalysis[][]): AnalysisOptions[] {
  return [[], ...selections].map((select) => ({ algorithm, select, heap: 'merged' }));
}

/** Those whose speed-ups the thesis states. */
export const PRINCIPAL: readonly AnalysisOptions[] = [
  ...variants('1cfa', ['p3ctx']),
  ...variants('2cfa', ['p3ctx']),
  ...variants('2obj', ['turner'], ['conch'], ['turner', 'conch']),
];

export const ALL: readonly AnalysisOptions[] = [
  ...variants('andersen'),
  ...PRINCIPAL,
  ...variants('1obj', ['turner']),
  ...variants('3obj', ['turner', 'conch']),
  ...variants('2type', ['turner', 'conch']),
  ...variants('2hybrid', ['turner', 'conch']),
];

/** With the whole JDK in the world, as Tai-e has it: an analysis of devirt's, and Tai-e's options for the same. */
export const BESIDE_TAI_E: readonly (readonly [AnalysisOptions, string])[] = [
  [variants('andersen')[0], 'cs:ci'],
  [variants('2obj', ['turner', 'conch'])[1], 'cs:2-obj'],
];

export function keyOf(
  program: Program,
  { algorithm, select = [] }: AnalysisOptions,
  isWholeJdk = false,
): Key<Measured> {
  return ['contexts', program.name, isWholeJdk ? 'whole' : 'loaded', algorithm, ...select].join('.');
}

export function taieKeyOf(program: Program, options: string): Key<PeerRun> {
  return `contexts.${program.name}.tai-e.${options.replace(':', '-')}`;
}
