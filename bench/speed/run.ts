// Measures devirt and its peers, one after another, and writes the tables of docs/performance.md.
import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { join } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { jdk } from '../corpus.js';
import { cacheFolder, ROOT } from '../folders.js';
import { PEER_NAMES, type PeerName } from '../peers/peer.js';
import { PROGRAM_NAMES, programNamed } from '../programs.js';
import { fillSection } from './page.js';
import type { Bench, Part } from './part.js';
import { budgets } from './parts/budgets.js';
import { load } from './parts/load.js';
import { memory } from './parts/memory.js';
import { peers } from './parts/peers.js';
import { queries } from './parts/queries.js';
import { roundTrip } from './parts/round-trip.js';
import { scale } from './parts/scale.js';
import { start } from './parts/start.js';
import { whole } from './parts/whole.js';
import { Results } from './results.js';

const PARTS: Readonly<Record<string, Part>> = {
  peers,
  start,
  queries,
  'round-trip': roundTrip,
  load,
  memory,
  whole,
  scale,
  budgets,
};
const PAGE = join(ROOT, 'docs/performance.md');

interface Flags {
  readonly only?: readonly string[];
  readonly programs?: readonly string[];
  readonly peers?: readonly PeerName[];
  readonly limit: number;
  readonly reuse?: boolean;
  readonly write?: boolean;
}

function listOf(known: readonly string[]): (text: string) => string[] {
  return (text) => {
    const names = text.split(',').filter(Boolean);
    if (names.some((name) => !known.includes(name))) throw new InvalidArgumentError(`Choose from ${known.join(', ')}.`);
    return names;
  };
}

function secondsIn(text: string): number {
  if (!/^[1-9]\d{0,5}$/.test(text)) throw new InvalidArgumentError('Write a whole number of seconds.');
  return Number(text);
}

function machine({ hasReused }: Results): string {
  const java = /JAVA_VERSION="(.*)"/.exec(readFileSync(join(jdk, 'release'), 'utf8'))?.[1];
  const hardware = `${availableParallelism()} cores of an ${cpus()[0].model.trim()} and ${Math.round(totalmem() / 2 ** 30)} GiB`;
  const runs = hasReused ? 'The figures are from more than one run' : 'All figures are from one run';
  return `${runs}, on ${hardware}, with Node ${process.versions.node} and JDK ${java}.`;
}

const flags = new Command('bench')
  .description('Without options, it runs everything and writes docs/performance.md.')
  .option('--only <parts>', `run only these, of ${Object.keys(PARTS).join(',')}`, listOf(Object.keys(PARTS)))
  .option('--programs <names>', `use only these, of ${PROGRAM_NAMES.join(',')}`, listOf(PROGRAM_NAMES))
  .option('--peers <names>', `run only these, of ${PEER_NAMES.join(',')}`, listOf(PEER_NAMES))
  .option('--limit <seconds>', 'end a peer or a whole-program analysis after this long', secondsIn, 150)
  .option('--reuse', 'take what is not run now from the saved results of earlier runs')
  .option('--write', 'write the page, even after a partial run')
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
  .parse()
  .opts<Flags>();

// Exiting ends the processes that are running, and removes the scratch folders.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const folder = cacheFolder('results');
const programs = (flags.programs?.length ? flags.programs : PROGRAM_NAMES).map(programNamed);
const bench: Bench = {
  programs,
  few: (names) => (flags.programs?.length ? programs : programs.filter(({ name }) => names.includes(name))),
  peers: flags.peers ?? PEER_NAMES,
  limitSeconds: flags.limit,
  results: new Results(folder, flags.reuse === true),
};
for (const [name, part] of Object.entries(PARTS)) {
  if (flags.only && !flags.only.includes(name)) continue;
  await part.measure(bench);
  console.log(`## ${name}\n\n${part.tables(bench).join('\n\n')}\n`);
}
console.error(`The raw results are in ${folder}`);
if (flags.write || (!flags.only && !flags.programs && !flags.peers)) {
  let page = readFileSync(PAGE, 'utf8');
  for (const [name, part] of Object.entries(PARTS)) page = fillSection(page, name, part.tables(bench).join('\n\n'));
  writeFileSync(PAGE, fillSection(page, 'machine', machine(bench.results)));
  console.error(`Wrote ${PAGE}`);
}
