// Runs the corpus workloads under `devirt run --audit`, and compares what they print and write with a plain run.
// Usage: node dist/bench/agent/audit.js [--jdk HOME] [--budget LIMIT] [PROGRAM...]
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { jdk, programs } from '../corpus.js';
import { ROOT, scratchFolder } from '../folders.js';
import { PROGRAM_NAMES } from '../programs.js';
import { table } from '../table.js';
import { javaFor, runFollowed, runPlain } from './runs.js';

const WORKLOADS = join(ROOT, '../shared/corpus/workloads');
/** A database holds the times at which it was written, and so differs between any two runs. */
const UNREPEATABLE = /\.db$/;

function filesIn(folder: string): string {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();
  const isCompared = (name: string): boolean => statSync(join(folder, name)).isFile() && !UNREPEATABLE.test(name);
  return names.map((name) => name + (isCompared(name) ? readFileSync(join(folder, name), 'latin1') : '')).join('\n');
}

const { values, positionals } = parseArgs({
  options: { jdk: { type: 'string', default: jdk }, budget: { type: 'string', default: '2ms' } },
  allowPositionals: true,
});
const rows = (positionals.length > 0 ? positionals : PROGRAM_NAMES).map((name) => {
  const [here, there] = [scratchFolder(), scratchFolder()];
  const commandIn = (folder: string): string[] => {
    const args = programs[name].run?.map((arg) => arg.replace('{tmp}', folder).replace('{workloads}', WORKLOADS));
    return javaFor(values.jdk, name, args ?? []);
  };
  const plain = runPlain(commandIn(here), here);
  const run = runFollowed(commandIn(there), there, ['--audit', '--budget', values.budget]);
  const isSame =
    run.status === plain.status &&
    run.stdout.replaceAll(there, here) === plain.stdout &&
    run.stderr.replaceAll(there, here).startsWith(plain.stderr) &&
    filesIn(there) === filesIn(here);
  if (!isSame || !run.complete || run.wrong > 0 || run.audited === 0) {
    console.error(`${name}:\n${run.stderr}`);
    process.exitCode = 1;
  }
  return [name, run.classes, run.exposed, run.methods, run.audited, run.wrong, isSame ? 'unchanged' : 'CHANGED'];
});
console.log(table(['program', 'classes', 'reflected', 'hot methods', 'audited', 'wrong', 'output'], rows));
