import type { Algorithm, AliasAnswer, CallAnswer, PointsToAnswer, RUNGS } from './answers.js';
import type { Budget } from './budget.js';
import type { ErrorCode } from './errors.js';
import type { DevirtEvent, Invalidated } from './events.js';
import type { Explanation } from './explanations.js';
import type { AttachParams, DefineParams, DefineResult, ExposeParams, ReportParams } from './live.js';
import type { PairCountParams, PairCounts } from './pair-counts.js';
import type { Redundancy } from './redundancies.js';
import type { Quotes, SourceOptions } from './source.js';
import type { Position, Status } from './status.js';
import type { AnalyzeParams, AnalyzeResult, ExportParams, ExportPart, WholeProgramOptions } from './whole-program.js';

export const PROTOCOL_VERSION = 1;

export interface QueryOptions extends WholeProgramOptions, SourceOptions {
  readonly algorithm?: Algorithm;
  /** For each question. By default 2 ms; `{}` is no limit. */
  readonly budget?: Budget;
  /** A call with up to this many targets gets its list and a guard. By default 1. */
  readonly maxTargets?: number;
  /** Whether this connection is told when the answers' guards break. By default it is. */
  readonly hold?: boolean;
  /** The calls through which the question's method is inlined, innermost first. The answer holds for that path only. */
  readonly inlinedInto?: readonly string[];
}

export interface WhyOptions extends Pick<QueryOptions, 'budget' | 'maxTargets' | 'inlinedInto' | 'sourcePath'> {
  /** Only the ladder keeps the paths that it took. */
  readonly algorithm?: 'auto' | (typeof RUNGS)[number];
}

export interface BatchOptions extends QueryOptions {
  /** Questions whose turn comes this long after the request arrived are answered `unknown`. */
  readonly deadlineMicros?: number;
  /** Reports names that match nothing in `unmatched`, instead of failing. */
  readonly skipUnmatched?: boolean;
}

export interface BatchParams extends BatchOptions {
  readonly names: readonly string[];
}

export interface PointsToOptions extends QueryOptions {
  /** A site or a line in the variable's method. The answer is for the variable as that instruction finds it. */
  readonly at?: string;
}

export interface Batch<A> {
  /** Ordered by method and then by offset. */
  readonly answers: readonly A[];
  readonly unmatched: readonly string[];
}

export interface LoadParams {
  /** Absolute paths of class files, jars and folders. */
  readonly files?: readonly string[];
  /** Classes on the class path, as `com.acme.Cart` or `com.acme.*`. */
  readonly classes?: readonly string[];
  /** Absolute paths of reflection metadata. */
  readonly reflection?: readonly string[];
  /** Makes the files further definitions under this loader's name. Otherwise they replace classes of the same name. */
  readonly loader?: string;
  /** Passes over `classes` that are not on the class path, instead of failing. */
  readonly skipUnknown?: boolean;
  /** Says what would break, and changes nothing. */
  readonly dryRun?: boolean;
}

export interface LoadResult {
  readonly revision: number;
  /** How many class files and metadata files are new, replace another, or are gone. */
  readonly loaded: number;
  readonly replaced: number;
  readonly unloaded: number;
  /** How many guards the change touched, and how many of those were proved again. */
  readonly touched: number;
  readonly reproved: number;
  readonly invalidated: readonly Invalidated[];
}

type Empty = Record<string, never>;

/** Each request's parameters and result. Both ends get their types from here. */
export interface Requests {
  hello: {
    /** With `acknowledge`, a `load` waits until this client has acknowledged the guards that it lost. */
    params: { readonly version: number; readonly acknowledge?: boolean };
    result: { readonly version: number };
  };
  calls: { params: BatchParams; result: Batch<CallAnswer> };
  aliases: { params: BatchParams; result: Batch<AliasAnswer> };
  alias: { params: QueryOptions & { readonly a: string; readonly b: string }; result: AliasAnswer };
  pointsTo: { params: PointsToOptions & { readonly variable: string }; result: PointsToAnswer };
  /** One name is a site, a line or a method. Two are the variables or accesses of a pair. */
  why: { params: WhyOptions & { readonly names: readonly string[] }; result: readonly Explanation[] };
  /** How each of a variable's objects gets to it. */
  flows: { params: WhyOptions & { readonly variable: string }; result: Explanation<PointsToAnswer> };
  /** A place is a site or an expression, as an answer prints it. */
  quote: { params: SourceOptions & { readonly places: readonly string[] }; result: Quotes };
  redundancies: { params: { readonly names: readonly string[] }; result: readonly Redundancy[] };
  analyze: { params: AnalyzeParams; result: AnalyzeResult };
  countPairs: { params: PairCountParams; result: PairCounts };
  /** The text comes in parts. */
  export: { params: ExportParams; result: Empty };
  load: { params: LoadParams; result: LoadResult };
  unload: { params: LoadParams; result: LoadResult };
  /** Makes this connection a JVM's. The next three are for such a connection. */
  attach: { params: AttachParams; result: { readonly jvm: number } };
  define: { params: DefineParams; result: DefineResult };
  expose: { params: ExposeParams; result: Empty };
  report: { params: ReportParams; result: Empty };
  subscribe: {
    /** `guards: false` asks only for warnings and progress. `jvms` adds what the attached JVMs do. */
    params: { readonly since?: Position; readonly guards?: boolean; readonly jvms?: boolean };
    /** If `since` was given and `resumed` is false, events have been missed and the client must start afresh. */
    result: Position & { readonly resumed: boolean };
  };
  release: { params: { readonly guards: readonly number[] }; result: Empty };
  acknowledge: { params: { readonly revision: number }; result: Empty };
  status: { params: { readonly wait?: boolean }; result: Status };
  stop: { params: Empty; result: Empty };
}

export type RequestName = keyof Requests;
export type Params<R extends RequestName> = Requests[R]['params'];
export type Result<R extends RequestName> = Requests[R]['result'];

export type Request = {
  [R in RequestName]: { readonly id: number; readonly method: R; readonly params: Params<R> };
}[RequestName];

/** A long batch sends its first answers ahead in parts, and the rest in its result. */
export type Reply = Position & { readonly id: number } & (
    | { readonly result: unknown }
    | { readonly part: readonly (CallAnswer | AliasAnswer)[] | ExportPart }
    | { readonly error: { readonly code: ErrorCode; readonly message: string } }
  );

export type ServerMessage = Reply | DevirtEvent;
