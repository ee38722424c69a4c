// Leaves a daemon running with many clients while classes come, change and go. Every answer is checked against what
// is true at its revision, every broken guard must be announced in time, and memory must stay flat.
//
//     node dist/bench/faults/run-soak.js [--seconds 600] [--clients 200] [--cells 500] [--seed 1] [--no-jdk]
import { parseArgs } from 'node:util';
import { table } from '../table.js';
import { range } from './cells.js';
import { wholeNumbers } from './command.js';
import { type Sample, soak } from './soak.js';

const PERIODS = 10;
/** Of the last third over the middle one. In the first, tables and caches are still reaching their sizes. */
const MAX_GROWTH = 1.05;

const { values } = parseArgs({
  options: {
    seconds: { type: 'string', default: '600' },
    clients: { type: 'string', default: '200' },
    cells: { type: 'string', default: '500' },
    seed: { type: 'string', default: '1' },
    'no-jdk': { type: 'boolean', default: false },
  },
});
const { 'no-jdk': withoutJdk, ...numbers } = values;
const plan = { ...wholeNumbers(numbers), withJdk: !withoutJdk };
const { answers, events, stale, lost, other, changes, samples } = await soak(plan);

function part(index: number, of: number): Sample[] {
  return samples.slice(Math.floor((index * samples.length) / of), Math.ceil(((index + 1) * samples.length) / of));
}

const sorted = (some: Sample[], field: keyof Sample): number[] => some.map((one) => one[field]).sort((a, b) => a - b);
const resident = (some: Sample[]): number => sorted(some, 'residentBytes')[some.length >> 1];
const megabytes = (bytes: number): string => (bytes / 2 ** 20).toFixed(1);

const rows = range(0, PERIODS).map((index) => {
  const some = part(index, PERIODS);
  const { seconds, revision } = some[some.length - 1];
  return [Math.round(seconds), revision, megabytes(resident(some)), megabytes(sorted(some, 'heapBytes')[0])];
});
const growth = resident(part(2, 3)) / resident(part(1, 3));
console.log(`${table(['until second', 'revision', 'median resident MB', 'least heap MB'], rows)}\n`);
console.log(
  table(
    ['what', 'count'],
    [
      ...Object.entries(changes),
      ['answers checked', answers],
      ['invalidations heard by holders', events],
      ['stale answers', stale.length],
      ['lost events', lost.length],
      ['errors and lost connections', other.length],
      ['resident memory, last third over middle third', growth.toFixed(3)],
    ],
  ),
);
const findings = [...stale, ...lost, ...other];
for (const finding of findings.slice(0, 20)) console.error(finding);
process.exitCode = findings.length > 0 || growth > MAX_GROWTH ? 1 : 0;
