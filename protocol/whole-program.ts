import type { Target } from './answers.js';

/** Those that analyse the whole world first. They ignore the budget, and their answers hold for one revision. */
export const WHOLE_PROGRAM_ALGORITHMS = ['andersen', 'andersen-fb'] as const;
export const CALL_GRAPHS = ['on-the-fly', 'hierarchy'] as const;
/** The facts of `spec/andersen.lp` in two syntaxes, and the call graph in two. */
export const EXPORT_FORMATS = ['clingo', 'tsv', 'json', 'dot'] as const;
export const DEFAULT_MEMORY_LIMIT = 4 * 2 ** 30;

export type WholeProgramAlgorithm = (typeof WHOLE_PROGRAM_ALGORITHMS)[number];
export type CallGraphKind = (typeof CALL_GRAPHS)[number];
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export function isWholeProgram(algorithm: string | undefined): algorithm is WholeProgramAlgorithm {
  return WHOLE_PROGRAM_ALGORITHMS.some((name) => name === algorithm);
}

/** What a query can say besides naming a whole-program algorithm. */
export interface WholeProgramOptions {
  /** By default `on-the-fly`. */
  readonly callGraph?: CallGraphKind;
  /** In bytes. An analysis that needs more fails with `out-of-memory`. By default 4 GiB. */
  readonly memoryLimit?: number;
}

export interface AnalyzeParams extends WholeProgramOptions {
  /** By default `andersen`. */
  readonly algorithm?: WholeProgramAlgorithm;
  /** Only what is reachable from this class counts. By default every loaded method does. */
  readonly main?: string;
}

export interface ExportParams extends AnalyzeParams {
  readonly format: ExportFormat;
}

/** All that decides an analysis's result. */
export interface AnalysisOptions extends Pick<AnalyzeParams, 'callGraph' | 'main'> {
  readonly algorithm: WholeProgramAlgorithm;
}

export interface AnalysisProgress {
  /** The methods whose statements the solver has taken in. */
  readonly methods: number;
  readonly round: number;
  /** The subset constraints so far. */
  readonly edges: number;
  /** Set on the last report before a part, the result or an error. */
  readonly done?: boolean;
}

export interface Metrics {
  readonly algorithm: WholeProgramAlgorithm;
  readonly callGraph: CallGraphKind;
  readonly main?: string;
  readonly methods: number;
  readonly reachableMethods: number;
  /** Pairs of a call and a callee. This and all that follows is counted in reachable methods. */
  readonly callEdges: number;
  readonly virtualCalls: number;
  /** Those whose receivers select more than one method. */
  readonly polymorphicCalls: number;
  readonly casts: number;
  readonly castsThatMayFail: number;
  /** The nodes that have a reference type. */
  readonly variables: number;
  /** Allocations and unknown objects for each variable. There is an unknown object for each class. */
  readonly averagePointsToSize: number;
  /** The same without the unknown objects. */
  readonly averageAllocations: number;
}

export interface AnalyzeResult extends Metrics {
  /** What it took to compute the solution, whether for this request or an earlier one. */
  readonly millis: number;
  readonly memoryBytes: number;
}

/** A line of the call graph in JSON. */
export interface CallGraphEntry {
  readonly caller: string;
  readonly offset: number;
  readonly kind: 'virtual' | 'special' | 'static';
  readonly targets: readonly Target[];
  /** The missing classes that may have further targets. */
  readonly missing?: readonly string[];
}

/** The next piece of an export. */
export interface ExportPart {
  /** For `tsv`, the relation that these rows belong to. Each relation has at least one part. */
  readonly relation?: string;
  readonly text: string;
}
