import type { Target } from './answers.js';
import { badInput } from './errors.js';
import type { SourceOptions } from './source.js';

const CALL_SITE_SENSITIVE = ['1cfa', '2cfa'] as const;
const OBJECT_SENSITIVE = ['1obj', '2obj', '3obj', '2type', '2hybrid'] as const;
export const CONTEXT_SENSITIVE_ALGORITHMS = [...CALL_SITE_SENSITIVE, ...OBJECT_SENSITIVE] as const;
/** Those that analyse the whole world first. They ignore the budget, and their answers hold for one revision. */
export const WHOLE_PROGRAM_ALGORITHMS = ['andersen', 'andersen-fb', ...CONTEXT_SENSITIVE_ALGORITHMS] as const;
/** They choose the variables and objects that get contexts. */
export const PRE_ANALYSES = ['turner', 'conch', 'p3ctx'] as const;
/** With `merged`, all string builders of one class are one object, and so are all exceptions of one class. */
export const HEAPS = ['sites', 'merged'] as const;
export const CALL_GRAPHS = ['on-the-fly', 'hierarchy'] as const;
/** The facts of `spec/andersen.lp` in two syntaxes, and the call graph in two. */
export const EXPORT_FORMATS = ['clingo', 'tsv', 'json', 'dot'] as const;
export const DEFAULT_MEMORY_LIMIT = 4 * 2 ** 30;

export type WholeProgramAlgorithm = (typeof WHOLE_PROGRAM_ALGORITHMS)[number];
export type PreAnalysis = (typeof PRE_ANALYSES)[number];
export type HeapKind = (typeof HEAPS)[number];
export type CallGraphKind = (typeof CALL_GRAPHS)[number];
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export function isWholeProgram(algorithm: string | undefined): algorithm is WholeProgramAlgorithm {
  return WHOLE_PROGRAM_ALGORITHMS.some((name) => name === algorithm);
}

export function isContextSensitive(algorithm: string | undefined): boolean {
  return CONTEXT_SENSITIVE_ALGORITHMS.some((name) => name === algorithm);
}

export function heapOf({ algorithm, heap }: AnalysisOptions): HeapKind {
  return heap ?? (isContextSensitive(algorithm) ? 'merged' : 'sites');
}

/** Throws if the options do not go with the algorithm, which may be any. */
export function checkOptions(algorithm: string, { callGraph, select = [], heap }: WholeProgramOptions): void {
  for (const name of select) {
    const fitting: readonly string[] = name === 'p3ctx' ? CALL_SITE_SENSITIVE : OBJECT_SENSITIVE;
    if (!fitting.includes(algorithm))
      throw badInput(`${name} selects contexts for ${fitting.join(', ')}, and not for ${algorithm}`);
  }
  if (!isWholeProgram(algorithm) && (callGraph ?? heap) !== undefined) {
    const choice = callGraph === undefined ? 'heap' : 'call graph';
    throw badInput(`only a whole-program algorithm has a choice of ${choice}, and ${algorithm} is none`);
  }
  if (isContextSensitive(algorithm) && callGraph === 'hierarchy')
    throw badInput(`${algorithm} builds its call graph on the fly, and cannot use the hierarchy's`);
}

/** What a query can say besides naming a whole-program algorithm. */
export interface WholeProgramOptions {
  /** By default `on-the-fly`. */
  readonly callGraph?: CallGraphKind;
  /** `turner`, `conch` or both for an object-sensitive algorithm, and `p3ctx` for k-CFA. By default none. */
  readonly select?: readonly PreAnalysis[];
  /** By default `merged` for a context-sensitive algorithm, and `sites` for the others. */
  readonly heap?: HeapKind;
  /** In bytes. An analysis that needs more fails with `out-of-memory`. By default 4 GiB. */
  readonly memoryLimit?: number;
}

export interface AnalyzeParams extends WholeProgramOptions {
  /** By default `andersen`. */
  readonly algorithm?: WholeProgramAlgorithm;
  /** Only what is reachable from this class counts. By default every loaded method does. */
  readonly main?: string;
}

export interface ExportParams extends AnalyzeParams, SourceOptions {
  readonly format: ExportFormat;
}

/** All that decides an analysis's result. */
export interface AnalysisOptions extends Pick<AnalyzeParams, 'callGraph' | 'select' | 'heap' | 'main'> {
  readonly algorithm: WholeProgramAlgorithm;
}

export interface AnalysisProgress {
  /** The methods whose statements the solver has taken in. */
  readonly methods: number;
  /** The same, counted once for each context. */
  readonly methodContexts?: number;
  /** Set during a pre-analysis, and during the insensitive analysis that comes before it. */
  readonly selecting?: boolean;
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
  readonly heap: HeapKind;
  readonly select?: readonly PreAnalysis[];
  readonly methods: number;
  readonly reachableMethods: number;
  /** The reachable methods, counted once for each context. */
  readonly methodContexts: number;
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
  /** The part of `millis` that went to the pre-analyses, and to the insensitive analysis that they read. */
  readonly selectionMillis?: number;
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
