import { count, duration, figure } from '../output/terminal.js';
import { describeInlining } from './inlining-summary.js';
import type { Counts, JitSummary, Summary } from './summary.js';

// The summary in words and rows, which the terminal and the report lay out in their own ways.

export interface Row {
  readonly label: string;
  /** 0 starts a section. Each further level is a part of the row above it. */
  readonly depth: number;
  readonly analysis: string;
  readonly baseline: string;
}

export function share(part: number, whole: number): string {
  return `${(whole === 0 ? 0 : (100 * part) / whole).toFixed(1)}%`;
}

export function describeRun({ classes, methods, analysis, clock, budget, maxTargets }: Summary): string[] {
  const order = clock === 'uptime' ? 'by time stamp' : 'evenly, as the logs share no clock';
  const limits = [
    budget.micros !== undefined && duration(budget.micros),
    budget.steps !== undefined && count(budget.steps, 'step'),
  ];
  const limit = limits.filter(Boolean).join(' or ');
  return [
    `${count(classes, 'class load')} and ${count(analysis.compilations, 'compilation')}, interleaved ${order}.`,
    `${count(methods, 'method')} had questions, with ${limit ? `a budget of ${limit} for each` : 'no budget'}` +
      `${maxTargets > 1 ? ` and up to ${maxTargets} targets to a call` : ''}.`,
  ];
}

export function describeGain(summary: Summary): string[] {
  return [...describeProofs(summary), ...(summary.inlining ? describeInlining(summary.inlining) : [])];
}

function describeProofs({ gained, lost, analysis, baseline }: Summary): string[] {
  const [own, other] = [analysis.deoptimisations.total, baseline.deoptimisations.total];
  const gain =
    `Beyond the hierarchy, the analysis settles ${count(gained.calls, 'call')} and ${count(gained.pairs, 'pair')}, ` +
    `with ${count(own, 'deoptimisation')} against ${figure(other)}.`;
  if (lost.calls + lost.pairs === 0) return [gain];
  return [
    gain,
    `It ran out of budget on ${count(lost.calls, 'call')} and ${count(lost.pairs, 'pair')} that the hierarchy settled.`,
  ];
}

export function comparisonOf({ analysis, baseline }: Summary): Row[] {
  const row = (depth: number, label: string, pick: (jit: JitSummary) => number, show = figure): Row => {
    return { label, depth, analysis: show(pick(analysis)), baseline: show(pick(baseline)) };
  };
  const ifAny = (depth: number, label: string, pick: (jit: JitSummary) => number): Row[] =>
    pick(analysis) + pick(baseline) > 0 ? [row(depth, label, pick)] : [];
  const parts = (depth: number, prefix: string, pick: (jit: JitSummary) => Counts): Row[] =>
    Object.keys({ ...pick(analysis), ...pick(baseline) }).map((key) =>
      row(depth, prefix + key, (jit) => pick(jit)[key] ?? 0),
    );
  const withShare = (whole: number) => (part: number) => `${figure(part)} (${share(part, whole)})`;
  const loads = ({ removable }: JitSummary): number => removable?.loads.length ?? 0;
  const stores = ({ removable }: JitSummary): number => removable?.stores.length ?? 0;
  const removals = [
    row(0, 'Removable accesses', (jit) => loads(jit) + stores(jit)),
    row(1, 'loads', loads),
    row(1, 'stores', stores),
  ];
  return [
    row(0, 'Virtual calls', ({ calls }) => calls.total),
    row(1, 'devirtualised', ({ calls }) => calls.devirtualised, withShare(analysis.calls.total)),
    ...parts(2, 'by ', ({ calls }) => calls.byRung),
    row(1, 'unreached', ({ calls }) => calls.unreached),
    row(1, 'polymorphic', ({ calls }) => calls.polymorphic),
    row(1, 'unknown', ({ calls }) => calls.unknown),

    row(0, 'Pairs of field accesses', ({ pairs }) => pairs.total),
    row(1, 'told apart', ({ pairs }) => pairs.toldApart, withShare(analysis.pairs.total)),
    ...parts(2, 'by ', ({ pairs }) => pairs.byRung),
    ...ifAny(1, 'must alias', ({ pairs }) => pairs.mustAlias),
    row(1, 'may alias', ({ pairs }) => pairs.mayAlias),
    row(1, 'unknown', ({ pairs }) => pairs.unknown),

    ...(analysis.removable ? removals : []),

    row(0, 'Deoptimisations', ({ deoptimisations }) => deoptimisations.total),
    ...parts(1, 'by rule ', ({ deoptimisations }) => deoptimisations.byRule),
    ...parts(1, 'had assumed ', ({ deoptimisations }) => deoptimisations.byVerdict),
    ...ifAny(1, 'only for lack of budget', ({ deoptimisations }) => deoptimisations.outOfBudget),

    row(0, 'Searches', ({ latency }) => latency.searches),
    row(1, 'median', ({ latency }) => latency.p50, duration),
    row(1, '90th percentile', ({ latency }) => latency.p90, duration),
    row(1, '99th percentile', ({ latency }) => latency.p99, duration),
    row(1, 'longest', ({ latency }) => latency.max, duration),
  ];
}

/** The classes that caused the most deoptimisations in either JIT. */
export function culpritsOf({ analysis, baseline }: Summary, limit: number): Row[] {
  const [own, other] = [analysis, baseline].map(({ deoptimisations }) => {
    return new Map(deoptimisations.byClass.map(({ name, count }) => [name, count]));
  });
  const worst = (name: string): number => Math.max(own.get(name) ?? 0, other.get(name) ?? 0);
  return [...new Set([...own.keys(), ...other.keys()])]
    .sort((a, b) => worst(b) - worst(a))
    .slice(0, limit)
    .map((name) => ({
      label: name,
      depth: 1,
      analysis: figure(own.get(name) ?? 0),
      baseline: figure(other.get(name) ?? 0),
    }));
}
