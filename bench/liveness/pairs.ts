// Counts the pairs of L-FCPA and of FCPA on small programs from the corpus's jars, as in the paper's Tables 1 to 3.
//
//   node dist/bench/liveness/pairs.js [MAIN-CLASS...]
//
// No figure depends on the machine.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { BUCKETS, type Buckets, type PairCounts } from '../../protocol/pair-counts.js';
import { jarsOf, jdk, table } from '../corpus.js';

/** The tools in those jars that both analyses finish in seconds. */
const MAINS: Readonly<Record<string, string>> = {
  'antlr.build.Tool': 'antlr',
  'org.apache.xml.dtm.ref.DTMStringPool': 'xalan',
  'org.apache.xalan.lib.sql.ObjectArray': 'xalan',
  'org.apache.xerces.impl.xpath.XPath': 'xalan',
  'org.apache.regexp.recompile': 'xalan',
  'org.apache.xalan.xslt.EnvironmentCheck': 'xalan',
};

const DEVIRT = fileURLToPath(new URL('../../client-cli/main.js', import.meta.url));

function analyze(main: string, ...flags: string[]): PairCounts {
  const world = ['--jdk', jdk, '--class-path', jarsOf(MAINS[main]).join(':')];
  const command = [DEVIRT, 'analyze', ...world, '--main', main, '--algorithm', 'liveness', '--json', ...flags];
  return JSON.parse(execFileSync(process.execPath, command, { encoding: 'utf8', stdio: 'pipe' })) as PairCounts;
}

const mains = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(MAINS);
const unknown = mains.find((main) => !(main in MAINS));
if (unknown !== undefined) {
  console.error(`${unknown} is none of: ${Object.keys(MAINS).join(', ')}`);
  process.exit(2);
}
const results = mains.map((main) => ({
  name: main.split('.').slice(-2).join('.'),
  live: analyze(main),
  all: analyze(main, '--no-liveness'),
}));

function comparison(live: number, all: number): (string | number)[] {
  return [live, all, (all / live).toFixed(2)];
}

function buckets(title: string, pick: (counts: PairCounts) => Buckets): string {
  const rows = results.map(({ name, live, all }) => [
    name,
    ...BUCKETS.map((bucket) => `${pick(live)[bucket]} (${pick(all)[bucket]})`),
  ]);
  return table([title, ...BUCKETS], rows);
}

const pairs = table(
  ['program', 'methods', 'unique pairs', 'in FCPA', 'ratio', 'pairs by block', 'in FCPA', 'ratio'],
  results.map(({ name, live, all }) => [
    name,
    live.methods,
    ...comparison(live.uniquePairs, all.uniquePairs),
    ...comparison(live.blockPairs, all.blockPairs),
  ]),
);
const blocks = buckets('blocks by their pairs (FCPA)', ({ blocksByPairs }) => blocksByPairs);
const methods = buckets('methods by their call strings (FCPA)', ({ methodsByCallStrings }) => methodsByCallStrings);
console.log([pairs, blocks, methods].join('\n\n'));
