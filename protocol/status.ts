export interface Position {
  readonly instance: string;
  readonly revision: number;
}

/** About all the answers since the start, but for those of whole-program algorithms. */
export interface QueryStatistics {
  readonly answered: number;
  readonly cacheHits: number;
  /** The answers that are `unknown` because their budget ran out. */
  readonly outOfBudget: number;
  /** Percentiles of the answers' `micros`, to within 1%. All are 0 until there is an answer. */
  readonly latencyMicros: Readonly<Record<'p50' | 'p90' | 'p99' | 'p999' | 'max', number>>;
}

export interface Status extends Position {
  readonly state: 'indexing' | 'ready';
  readonly pid: number;
  readonly classPath?: string;
  readonly jdk?: { readonly home: string; readonly version: number };
  readonly store: string;
  /** Identifies the options that it was started with. */
  readonly configuration: string;
  readonly classes: number;
  /** How many class files this daemon has had to parse, because the store did not have them. */
  readonly parsed: number;
  readonly cache: { readonly answers: number; readonly bytes: number; readonly maxBytes: number };
  readonly queries: QueryStatistics;
  /** Of the whole process, and of the query thread's heap. */
  readonly memory: { readonly residentBytes: number; readonly heapBytes: number };
  readonly clients: number;
  /** The missing classes that a loaded class extends or uses as another type, or that an answer has met. */
  readonly missing: readonly string[];
  /** What is wrong with the files at present. */
  readonly problems: readonly string[];
}
