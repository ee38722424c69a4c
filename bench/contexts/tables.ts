import type { AnalysisOptions, PreAnalysis, WholeProgramAlgorithm } from '../../protocol/whole-program.js';
import type { Program } from '../programs.js';
import { type Cells, type Results, type Row, rowOf, tableOf } from '../speed/results.js';
import { ALL, BESIDE_TAI_E, keyOf, type Measured, taieKeyOf } from './jobs.js';

/** The thesis's average speed-ups, which leave the time of the pre-analysis out. */
const MARKS: readonly (readonly [WholeProgramAlgorithm, PreAnalysis[], string])[] = [
  ['2obj', ['turner'], '3.6'],
  ['2obj', ['conch'], '2.6'],
  ['2obj', ['turner', 'conch'], ''],
  ['1cfa', ['p3ctx'], '3.1'],
  ['2cfa', ['p3ctx'], '3.1'],
];
const COUNTS = ['reachable methods', 'call edges', 'polymorphic calls', 'casts that may fail'];

const seconds = (millis: number): string => (millis / 1000).toFixed(1);
const mebibytes = (bytes: number): number => Math.round(bytes / 2 ** 20);

function titleOf({ algorithm, select = [] }: AnalysisOptions): string {
  return [`\`${algorithm}\``, ...select].join(' + ');
}

function countsOf({ metrics }: Measured): number[] {
  return [metrics.reachableMethods, metrics.callEdges, metrics.polymorphicCalls, metrics.castsThatMayFail];
}

function geometricMean(ratios: readonly number[]): number {
  return ratios.reduce((product, ratio) => product * ratio, 1) ** (1 / ratios.length);
}

export function analysesTable(results: Results, program: Program): string {
  const rows = ALL.map((analysis) =>
    rowOf([titleOf(analysis)], results.get(keyOf(program, analysis)), (measured): Cells => {
      const { selecting, solving, peakBytes, metrics } = measured;
      return [
        ...[analysis.select?.length ? seconds(selecting.cpuMillis) : '', seconds(solving.cpuMillis)],
        ...[seconds(selecting.wallMillis + solving.wallMillis), mebibytes(peakBytes), metrics.methodContexts],
        ...[...countsOf(measured), metrics.averagePointsToSize.toFixed(2)],
      ];
    }),
  );
  const costs = ['selecting, CPU s', 'solving, CPU s', 'both, wall s', 'MiB', 'method contexts'];
  return tableOf([program.name, ...costs, ...COUNTS, 'points-to size'], rows);
}

export function speedUpsTable(results: Results, programs: readonly Program[]): string {
  const rows = MARKS.map(([algorithm, select, mark]): Row => {
    const pairs = programs.flatMap((program) => {
      const [plain, selective] = [[], select].map((names) => results.get(keyOf(program, { algorithm, select: names })));
      return plain.value && selective.value ? [{ program, plain: plain.value, selective: selective.value }] : [];
    });
    const title = [titleOf({ algorithm, select })];
    if (pairs.length === 0) return [title, 'no pair of runs finished'];
    const ratio = (of: (measured: Measured) => number): string =>
      geometricMean(pairs.map(({ plain, selective }) => of(plain) / of(selective))).toFixed(1);
    const loss = (of: (measured: Measured) => number[]): string => {
      const shares = pairs.flatMap(({ plain, selective }) => of(selective).map((count, at) => count / of(plain)[at]));
      return `${(100 * (Math.max(...shares) - 1)).toFixed(2)}%`;
    };
    const speedUps = [
      ratio(({ solving }) => solving.cpuMillis),
      mark,
      ratio(({ selecting, solving }) => selecting.cpuMillis + solving.cpuMillis),
      ratio(({ metrics }) => metrics.methodContexts),
    ];
    const names = pairs.map(({ program }) => program.name).join(', ');
    return [title, [names, ...speedUps, loss(countsOf), loss(({ metrics }) => [metrics.averagePointsToSize])]];
  });
  const speedUps = ['speed-up of solving', 'in the thesis', 'with selecting', 'fewer contexts'];
  return tableOf(['', 'programs', ...speedUps, 'worst loss in a count', 'in points-to size'], rows);
}

export function taieTable(results: Results, program: Program): string {
  const rows = BESIDE_TAI_E.flatMap(([analysis, options]) => [
    rowOf([titleOf(analysis)], results.get(keyOf(program, analysis, true)), (measured) => {
      const { selecting, solving, peakBytes } = measured;
      return [seconds(selecting.wallMillis + solving.wallMillis), mebibytes(peakBytes), ...countsOf(measured)];
    }),
    rowOf([`Tai-e \`${options}\``], results.get(taieKeyOf(program, options)), (run) => [
      ...[seconds(run.firstAnswerMillis), mebibytes(run.peakBytes), run.reachableMethods],
      ...[run.counts.callEdges, run.counts.polymorphicCalls, run.counts.castsThatMayFail],
    ]),
  ]);
  return tableOf([`${program.name}, whole JDK`, 'wall s', 'MiB', ...COUNTS], rows);
}
