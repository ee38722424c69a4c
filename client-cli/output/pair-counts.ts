import { BUCKETS, type Buckets, type PairCounts } from '../../protocol/pair-counts.js';
import { aligned, type Cell, count, duration, figure } from './terminal.js';

function bucketRows(heading: string, buckets: Buckets, total: number): Cell[][] {
  const rows = BUCKETS.map((bucket): Cell[] => [
    bucket,
    figure(buckets[bucket]).padStart(figure(total).length),
    [`${((100 * buckets[bucket]) / total).toFixed(1)}%`, 'dim'],
  ]);
  return [[[heading, 'bold']], ...rows];
}

export function showPairCounts(counts: PairCounts): string[] {
  const { liveness, main, methods, blocks } = counts;
  const figures: [string, number][] = [
    ['methods', methods],
    ['call sites', counts.callSites],
    ['blocks', blocks],
    ['unique points-to pairs', counts.uniquePairs],
    ['pairs, block by block', counts.blockPairs],
    ['call strings', counts.callStrings],
  ];
  const width = Math.max(...figures.map(([, amount]) => figure(amount).length));
  const heading = `${liveness ? 'L-FCPA' : 'FCPA, without liveness'}, from ${main}`;
  const tables: Cell[][][] = [
    [[[heading, 'bold']], ...figures.map(([label, amount]) => [label, figure(amount).padStart(width)])],
    bucketRows('Blocks by their pairs', counts.blocksByPairs, blocks),
    bucketRows('Methods by their call strings', counts.methodsByCallStrings, methods),
  ];
  const cost = `Solved in ${duration(counts.millis * 1000)} and ${count(counts.steps, 'step')}.`;
  return [...tables.flatMap((rows) => [...aligned(rows, '  '), '']), cost];
}
