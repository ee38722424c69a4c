import { type AnalyzeResult, isContextSensitive } from '../../protocol/whole-program.js';
import { aligned, type Cell, duration, figure } from './terminal.js';

type Figure = [label: string, amount: number, remark: string];

export function showMetrics(result: AnalyzeResult): string[] {
  const { algorithm, callGraph, main, select, heap, millis, selectionMillis, memoryBytes } = result;
  const figures: Figure[] = [
    ['reachable methods', result.reachableMethods, `of ${figure(result.methods)}`],
    ...(isContextSensitive(algorithm) ? [['with their contexts', result.methodContexts, ''] satisfies Figure] : []),
    ['call edges', result.callEdges, ''],
    ['polymorphic calls', result.polymorphicCalls, `of ${figure(result.virtualCalls)}`],
    ['casts that may fail', result.castsThatMayFail, `of ${figure(result.casts)}`],
    [
      'average points-to size',
      result.averagePointsToSize,
      `${figure(result.averageAllocations)} without unknown objects`,
    ],
  ];
  const width = Math.max(...figures.map(([, amount]) => figure(amount).length));
  const rows = figures.map(([label, amount, remark]): Cell[] => [
    label,
    figure(amount).padStart(width),
    [remark, 'dim'],
  ]);
  const name = select ? `${algorithm} with ${select.join(' and ')}` : algorithm;
  const heading = `${name}, ${callGraph} call graph, ${heap === 'merged' ? 'merged heap, ' : ''}${main === undefined ? 'every loaded method' : `from ${main}`}`;
  const cost = `Solved in ${duration(millis * 1000)} and ${figure(Math.round(memoryBytes / 2 ** 20))} MiB.`;
  const share =
    selectionMillis === undefined ? '' : ` Selecting the contexts took ${duration(selectionMillis * 1000)} of that.`;
  return [...aligned([[[heading, 'bold']], ...rows], '  '), '', cost + share];
}
