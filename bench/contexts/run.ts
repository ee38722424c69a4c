// Measures the context-sensitive analyses with and without their pre-analyses, and writes the tables of docs/contexts.md.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command, InvalidArgumentError } from 'commander';
import type { AnalysisOptions } from '../../protocol/whole-program.js';
import { cacheFolder, ROOT } from '../folders.js';
import { runTaie } from '../peers/drivers.js';
import { start } from '../processes.js';
import { type Program, PROGRAM_NAMES, programNamed } from '../programs.js';
import { fillSection } from '../speed/page.js';
import { type Key, type Outcome, Results } from '../speed/results.js';
import { ALL, BESIDE_TAI_E, type Job, keyOf, type Measured, PRINCIPAL, taieKeyOf } from './jobs.js';
import { analysesTable, speedUpsTable, taieTable } from './tables.js';

const PAGE = join(ROOT, 'docs/contexts.md');
const MEASURE = fileURLToPath(new URL('./measure.js', import.meta.url));
/** A job watches its own CPU time. On the wall clock it gets this many times as long. */
const PATIENCE = 10;

interface Flags {
  readonly programs: readonly string[];
  readonly limit: number;
  readonly taieLimit: number;
  readonly reuse?: boolean;
  readonly write?: boolean;
}

function programNames(text: string): string[] {
  const names = text.split(',');
  if (names.every((name) => PROGRAM_NAMES.includes(name))) return names;
  throw new InvalidArgumentError(`Choose from ${PROGRAM_NAMES.join(', ')}.`);
}

function wholeSeconds(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a number of seconds.');
}

const flags = new Command('bench-contexts')
  .option('--programs <names>', 'the first gets every analysis', programNames, ['antlr', 'sablecc'])
  .option('--limit <seconds>', 'of CPU time, for each analysis', wholeSeconds, 60)
  .option('--taie-limit <seconds>', 'for each run of Tai-e, or 0 to leave it out', wholeSeconds, 120)
  .option('--reuse', 'measure only what has no result from an earlier run')
  .option('--write', 'put the tables into docs/contexts.md')
  .parse()
  .opts<Flags>();
const programs = flags.programs.map(programNamed);
const results = new Results(cacheFolder('results'), flags.reuse === true);

async function measure<T>(key: Key<T>, run: () => Promise<T>): Promise<void> {
  if (results.get(key).error === 'not run') await results.measure(key, run);
}

/** Each in a process of its own, which starts cold and has its own peak of memory. */
async function analyse(program: Program, analysis: AnalysisOptions, isWholeJdk: boolean): Promise<void> {
  await measure(keyOf(program, analysis, isWholeJdk), async () => {
    const job: Job = { program, analysis, isWholeJdk, limitSeconds: flags.limit };
    const args = ['--max-old-space-size=8192', MEASURE, JSON.stringify(job)];
    const [{ text }] = await start(process.execPath, args, { limitSeconds: PATIENCE * flags.limit }).ended;
    const outcome = JSON.parse(text) as Outcome<Measured>;
    if (outcome.error !== undefined) throw new Error(outcome.error);
    return outcome.value;
  });
}

const [first] = programs;
for (const program of programs) {
  for (const analysis of program === first ? ALL : PRINCIPAL) await analyse(program, analysis, false);
}
for (const [analysis, options] of BESIDE_TAI_E) {
  await analyse(first, analysis, true);
  if (flags.taieLimit === 0) continue;
  await measure(taieKeyOf(first, options), () => runTaie({ program: first, limitSeconds: flags.taieLimit }, [options]));
}

const tables = {
  analyses: analysesTable(results, first),
  'speed-ups': speedUpsTable(results, programs),
  'tai-e': taieTable(results, first),
};
console.log(Object.values(tables).join('\n\n'));
if (flags.write) {
  const fill = (page: string, [name, table]: [string, string]): string => fillSection(page, name, table);
  writeFileSync(PAGE, Object.entries(tables).reduce(fill, readFileSync(PAGE, 'utf8')));
}
