// Repeats the evaluation of the demand-driven paper (its Tables 3 to 8 and Figure 8), and prints Markdown tables.
//
//   node dist/bench/precision/run.js [--call-graph hierarchy] [--plot FILE.svg] [PROGRAM...]
//
// A question is feasible if `andersen` answers it and the hierarchy does not. The plot is of the last program.
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { CALL_GRAPHS } from '../../protocol/whole-program.js';
import { programs, table } from '../corpus.js';
import { ALGORITHMS, type Contender, MAX_STEPS, measure, type Measured, share } from './measure.js';
import { plot } from './plot.js';

interface Result {
  readonly name: string;
  readonly hotMethods: number;
  readonly calls: readonly Measured[];
  readonly hotCalls: readonly Measured[];
  readonly hotPairs: readonly Measured[];
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { 'call-graph': { type: 'string', default: 'on-the-fly' }, plot: { type: 'string' } },
});
const callGraph = CALL_GRAPHS.find((kind) => kind === values['call-graph']);
if (!callGraph) throw new Error(`--call-graph must be one of: ${CALL_GRAPHS.join(', ')}`);

const results: Result[] = [];
for (const name of positionals.length > 0 ? positionals : Object.keys(programs)) {
  console.error(`Measuring ${name}`);
  const { records, hotMethods } = await measure(name, callGraph);
  const calls = records.filter(({ kind }) => kind === 'call');
  const hotPairs = records.filter(({ kind }) => kind === 'alias');
  results.push({ name, hotMethods, calls, hotCalls: calls.filter(({ isHot }) => isHot), hotPairs });
}

function feasible(records: readonly Measured[]): Measured[] {
  return records.filter(({ isFeasible }) => isFeasible);
}

function percent(records: readonly Measured[], algorithm: Contender, budget: number): string {
  return feasible(records).length === 0 ? '-' : share(feasible(records), algorithm, budget).toFixed(1);
}

function section(
  title: string,
  header: string[],
  rowOf: (result: Result) => (string | number)[],
  rows: Result[] = results,
): void {
  const cells = rows.map((result) => [result.name, ...rowOf(result)]);
  console.log(`\n${title}\n\n${table(['program', ...header], cells)}`);
}

const sizes = (records: readonly Measured[]): number[] => [records.length, feasible(records).length];
const atBudgets = (records: readonly Measured[]): string[] =>
  ALGORITHMS.map((algorithm) => [50, 250, MAX_STEPS].map((budget) => percent(records, algorithm, budget)).join(' / '));
const recorded = results.filter(({ hotMethods }) => hotMethods > 0);
const header = ALGORITHMS.map((algorithm) => `\`${algorithm}\``);

section(
  'Questions that the hierarchy cannot answer (Tables 3 and 4)',
  ['calls', 'feasible', 'hot methods', 'their calls', 'feasible', 'their pairs', 'feasible'],
  ({ calls, hotMethods, hotCalls, hotPairs }) => [...sizes(calls), hotMethods, ...sizes(hotCalls), ...sizes(hotPairs)],
);
section(
  `Feasible calls answered within ${MAX_STEPS} steps, in per cent, and in brackets those in live code (Table 5)`,
  ['intraprocedural', '`regular`', '`refined`'],
  ({ calls }) => {
    const live = calls.filter(({ isLive }) => isLive);
    const contenders = ['intra', 'regular', 'refined'] as const;
    return contenders.map((name) => `${percent(calls, name, MAX_STEPS)} (${percent(live, name, MAX_STEPS)})`);
  },
);
section(`Feasible calls answered within 50 / 250 / ${MAX_STEPS} steps (Table 6)`, header, ({ calls }) =>
  atBudgets(calls),
);
section('The same in hot methods (Table 7)', header, ({ hotCalls }) => atBudgets(hotCalls), recorded);
section('The same for pairs in hot methods (Table 8)', header, ({ hotPairs }) => atBudgets(hotPairs), recorded);
const last = results[results.length - 1];
if (values.plot) writeFileSync(values.plot, plot(last.name, feasible(last.calls)));
