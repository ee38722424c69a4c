import { type Algorithm, RUNGS } from '../../protocol/answers.js';
import { type Budget, DEFAULT_BUDGET } from '../../protocol/budget.js';
import type { GuardLost } from '../../protocol/events.js';
import type { InliningSummary } from './inlining-summary.js';
import { answersIn, type JitRecord } from './jit.js';
import { isCall, isDevirtualised, questionOf, type SiteAnswer } from './questions.js';
import { type Removals, removalsOf } from './removals.js';
import type { Simulation } from './simulation.js';
import { ranked } from './tally.js';

export type Counts = Readonly<Record<string, number>>;

/** Calls and pairs are counted once each, as the code stands at the end. */
export interface JitSummary {
  readonly algorithm: Algorithm;
  readonly compilations: number;
  readonly recompilations: number;
  readonly calls: {
    readonly total: number;
    readonly devirtualised: number;
    readonly byRung: Counts;
    readonly unreached: number;
    readonly polymorphic: number;
    readonly unknown: number;
  };
  readonly pairs: {
    readonly total: number;
    readonly toldApart: number;
    readonly byRung: Counts;
    readonly mustAlias: number;
    readonly mayAlias: number;
    readonly unknown: number;
  };
  /** Absent where the compiled methods were not looked into. */
  readonly removable?: Removals;
  readonly deoptimisations: {
    readonly total: number;
    readonly guardsLost: number;
    readonly byRule: Counts;
    /** By the verdict that no longer held. */
    readonly byVerdict: Counts;
    readonly byClass: readonly { readonly name: string; readonly count: number }[];
    /** Those where nothing contradicted the code, but proving it again ran out of budget. */
    readonly outOfBudget: number;
  };
  /** The daemon's time for an answer that was not cached, in microseconds. */
  readonly latency: {
    readonly searches: number;
    readonly cached: number;
    readonly p50: number;
    readonly p90: number;
    readonly p99: number;
    readonly max: number;
  };
}

/** The questions for which only the analysis, or only the baseline, has a guard. */
export interface Difference {
  readonly calls: number;
  readonly pairs: number;
}

export interface Summary {
  readonly clock: Simulation['clock'];
  readonly budget: Budget;
  readonly maxTargets: number;
  readonly classes: number;
  /** The compiled methods that have a virtual call or a pair of accesses. */
  readonly methods: number;
  readonly missingClasses: readonly string[];
  readonly unmatchedNames: readonly string[];
  readonly analysis: JitSummary;
  readonly baseline: JitSummary;
  readonly gained: Difference;
  readonly lost: Difference;
  readonly inlining?: InliningSummary;
}

export function summarise(simulation: Simulation): Summary {
  const { clock, loads, missingClasses, unmatchedNames, analysis, baseline, inlining } = simulation;
  const { budget = DEFAULT_BUDGET, maxTargets = 1 } = analysis.options;
  return {
    clock,
    budget,
    maxTargets,
    classes: loads.length,
    methods: analysis.code.size,
    missingClasses,
    unmatchedNames,
    analysis: summariseJit(analysis, simulation),
    baseline: summariseJit(baseline, simulation),
    gained: provedOnlyBy(analysis, baseline),
    lost: provedOnlyBy(baseline, analysis),
    ...(inlining && { inlining }),
  };
}

export function ruleOf(event: GuardLost): string {
  return event.event === 'evicted' ? 'evicted' : event.rule;
}

function summariseJit(record: JitRecord, { redundancies }: Simulation): JitSummary {
  const answers = answersIn(record);
  const [calls, pairs] = [answers.filter(isCall), answers.filter((answer) => !isCall(answer))];
  const withVerdict = (some: readonly SiteAnswer[], wanted: SiteAnswer['verdict']): SiteAnswer[] =>
    some.filter(({ verdict }) => verdict === wanted);
  const devirtualised = calls.filter(isDevirtualised);
  const toldApart = withVerdict(pairs, 'no-alias');
  const recompilations = record.compilations.filter(({ isRecompilation }) => isRecompilation).length;
  return {
    algorithm: record.options.algorithm ?? 'auto',
    compilations: record.compilations.length - recompilations,
    recompilations,
    calls: {
      total: calls.length,
      devirtualised: devirtualised.length,
      byRung: byRung(devirtualised),
      unreached: withVerdict(calls, 'unreached').length,
      polymorphic: withVerdict(calls, 'polymorphic').filter(({ guard }) => guard === undefined).length,
      unknown: withVerdict(calls, 'unknown').length,
    },
    pairs: {
      total: pairs.length,
      toldApart: toldApart.length,
      byRung: byRung(toldApart),
      mustAlias: withVerdict(pairs, 'must-alias').length,
      mayAlias: withVerdict(pairs, 'may-alias').length,
      unknown: withVerdict(pairs, 'unknown').length,
    },
    ...(redundancies && { removable: removalsOf(record, redundancies) }),
    deoptimisations: summariseDeoptimisations(record),
    latency: summariseLatency(record),
  };
}

/** In the order of the ladder. An algorithm that is no rung of it comes last. */
function byRung(proofs: readonly SiteAnswer[]): Counts {
  const counts = new Map(ranked(proofs.flatMap(({ proof }) => proof ?? [])));
  const names = [...RUNGS.filter((rung) => counts.has(rung)), ...counts.keys()];
  return Object.fromEntries(names.map((name) => [name, counts.get(name) ?? 0]));
}

function summariseDeoptimisations({ deoptimisations }: JitRecord): JitSummary['deoptimisations'] {
  const blamed = deoptimisations.map(({ lost }) => lost[0]);
  const causes = blamed.flatMap((event) => (event.event === 'invalidated' ? event.cause : []));
  const ranOut = (event: GuardLost): boolean => event.event === 'invalidated' && event.new?.reason === 'budget';
  return {
    total: deoptimisations.length,
    guardsLost: deoptimisations.reduce((sum, { lost }) => sum + lost.length, 0),
    byRule: Object.fromEntries(ranked(blamed.map(ruleOf))),
    byVerdict: Object.fromEntries(ranked(blamed.map(({ old }) => old.verdict))),
    byClass: ranked(causes).map(([name, count]) => ({ name, count })),
    outOfBudget: deoptimisations.filter(({ lost }) => lost.every(ranOut)).length,
  };
}

function summariseLatency({ searches, cachedAnswers }: JitRecord): JitSummary['latency'] {
  const sorted = Float64Array.from(searches, ({ micros }) => micros).sort();
  const percentile = (rank: number): number => sorted[Math.ceil((rank * sorted.length) / 100) - 1] ?? 0;
  return {
    searches: sorted.length,
    cached: cachedAnswers,
    p50: percentile(50),
    p90: percentile(90),
    p99: percentile(99),
    max: percentile(100),
  };
}

function provedOnlyBy(one: JitRecord, other: JitRecord): Difference {
  const proofsOf = (record: JitRecord): SiteAnswer[] => answersIn(record).filter(({ guard }) => guard !== undefined);
  const shared = new Set(proofsOf(other).map(questionOf));
  const own = proofsOf(one).filter((answer) => !shared.has(questionOf(answer)));
  const calls = own.filter(isCall).length;
  return { calls, pairs: own.length - calls };
}
