// Repeats the evaluation of the demand-driven paper (its Tables 3 to 8 and Figure 8), and prints Markdown tables.
//
//   node bench/precision/run.mjs [--call-graph hierarchy] [--plot FILE.svg] [PROGRAM...]
//
// A question is feasible if `andersen` answers it and the hierarchy does not. The plot is of the last program.
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { programs, table } from '../corpus.mjs';
import { MAX_STEPS, measure, share } from './measure.mjs';
import { plot } from './plot.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { 'call-graph': { type: 'string', default: 'on-the-fly' }, plot: { type: 'string' } },
});

const results = [];
for (const name of positionals.length > 0 ? positionals : Object.keys(programs)) {
  console.error(`Measuring ${name}`);
  const { records, hotMethods } = await measure(name, values['call-graph']);
  const group = (isWanted) => {
    const all = records.filter(isWanted);
    return { all, feasible: all.filter(({ isFeasible }) => isFeasible) };
  };
  const [hotCalls, hotPairs] = ['call', 'alias'].map((wanted) => group(({ kind, isHot }) => isHot && kind === wanted));
  results.push({ name, hotMethods, calls: group(({ kind }) => kind === 'call'), hotCalls, hotPairs });
}

const percent = (records, algorithm, budget) =>
  records.length === 0 ? '-' : share(records, algorithm, budget).toFixed(1);
const sizes = ({ all, feasible }) => [all.length, feasible.length];
const section = (title, header, rowOf, rows = results) => {
  console.log(
    `\n${title}\n\n${table(
      ['program', ...header],
      rows.map((result) => [result.name, ...rowOf(result)]),
    )}`,
  );
};
const recorded = results.filter(({ hotMethods }) => hotMethods > 0);
const atBudgets = (records) =>
  ['regular', 'auto', 'full-fs'].map((algorithm) =>
    [50, 250, MAX_STEPS].map((budget) => percent(records, algorithm, budget)).join(' / '),
  );

section(
  'Questions that the hierarchy cannot answer (Tables 3 and 4)',
  ['calls', 'feasible', 'hot methods', 'their calls', 'feasible', 'their pairs', 'feasible'],
  ({ calls, hotMethods, hotCalls, hotPairs }) => {
    return [...sizes(calls), hotMethods, ...sizes(hotCalls), ...sizes(hotPairs)];
  },
);
section(
  `Feasible calls answered within ${MAX_STEPS} steps, in per cent, and in brackets those in live code (Table 5)`,
  ['intraprocedural', '`regular`', '`auto`'],
  ({ calls: { feasible } }) => {
    const live = feasible.filter(({ isLive }) => isLive);
    return ['intra', 'regular', 'auto'].map(
      (algorithm) => `${percent(feasible, algorithm, MAX_STEPS)} (${percent(live, algorithm, MAX_STEPS)})`,
    );
  },
);
const header = ['`regular`', '`auto`', '`full-fs`'];
section(`Feasible calls answered within 50 / 250 / ${MAX_STEPS} steps (Table 6)`, header, ({ calls }) =>
  atBudgets(calls.feasible),
);
section('The same in hot methods (Table 7)', header, ({ hotCalls }) => atBudgets(hotCalls.feasible), recorded);
section(
  'The same for pairs in hot methods (Table 8)',
  header,
  ({ hotPairs }) => atBudgets(hotPairs.feasible),
  recorded,
);
if (values.plot) writeFileSync(values.plot, plot(results.at(-1).name, results.at(-1).calls.feasible));
