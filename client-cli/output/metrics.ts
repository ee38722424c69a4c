import type { AnalyzeResult } from '../../protocol/whole-program.js';
import { aligned, type Cell, duration } from './terminal.js';

function number(amount: number): string {
  return amount.toLocaleString('en-US');
}

export function showMetrics(result: AnalyzeResult): string[] {
  const { algorithm, callGraph, main, millis, memoryBytes } = result;
  const figures: [label: string, amount: number, remark: string][] = [
    ['reachable methods', result.reachableMethods, `of ${number(result.methods)}`],
    ['call edges', result.callEdges, ''],
    ['polymorphic calls', result.polymorphicCalls, `of ${number(result.virtualCalls)}`],
    ['casts that may fail', result.castsThatMayFail, `of ${number(result.casts)}`],
    [
      'average points-to size',
      result.averagePointsToSize,
      `${number(result.averageAllocations)} without unknown objects`,
    ],
  ];
  const width = Math.max(...figures.map(([, amount]) => number(amount).length));
  const rows = figures.map(([label, amount, remark]): Cell[] => [
    label,
    number(amount).padStart(width),
    [remark, 'dim'],
  ]);
  const heading = `${algorithm}, ${callGraph} call graph, ${main === undefined ? 'every loaded method' : `from ${main}`}`;
  const cost = `Solved in ${duration(millis * 1000)} and ${number(Math.round(memoryBytes / 2 ** 20))} MiB.`;
  return [...aligned([[[heading, 'bold']], ...rows], '  '), '', cost];
}
