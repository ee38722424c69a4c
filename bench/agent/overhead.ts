// What `devirt run` adds to a workload of ten seconds or more, and what the agent adds to each class load.
// Usage: node dist/bench/agent/overhead.js [--jdk HOME] [--rounds N] [--seconds 10,60] [WORKLOAD...]
import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { parseArgs } from 'node:util';
import { jarsOf, jdk } from '../corpus.js';
import { ROOT, scratchFolder } from '../folders.js';
import { start } from '../processes.js';
import { table } from '../table.js';
import { javaFor, MAIN, type Run, runFollowed, runPlain } from './runs.js';

const TARGET = 1.15;
/** The size is set for a little more than the time that is wanted, so that no round falls short. */
const MARGIN = 1.15;
const TRIAL_SIZE = 40;

/** Each gives the arguments for `size` repeats of a piece of work, whose script it writes to `file`. */
const WORKLOADS: Readonly<Record<string, (size: number, file: string) => string[]>> = {
  h2(size, file) {
    const setUp = `CREATE TABLE customer(id INT PRIMARY KEY, name VARCHAR(40));
      CREATE TABLE orders(id BIGINT PRIMARY KEY, customer INT, total DECIMAL(10,2));
      CREATE INDEX by_customer ON orders(customer);
      INSERT INTO customer SELECT x, 'customer ' || x FROM SYSTEM_RANGE(1, 500);`;
    const piece = (at: number): string => `
      INSERT INTO orders SELECT x, MOD(x * 7 + ${at}, 500) + 1, MOD(x * 31, 1000) / 4.0 FROM SYSTEM_RANGE(1, 3000);
      UPDATE orders SET total = total * 0.9 WHERE total > 200;
      SELECT c.name, SUM(o.total) s FROM customer c JOIN orders o ON o.customer = c.id GROUP BY c.name ORDER BY s;
      TRUNCATE TABLE orders;`;
    writeFileSync(file, setUp + Array.from({ length: size }, (_, at) => piece(at)).join(''));
    return ['org.h2.tools.RunScript', '-url', 'jdbc:h2:mem:', '-script', file];
  },
  rhino(size, file) {
    writeFileSync(
      file,
      `function piece(seed) {
         var words = [], counts = {};
         for (var i = 0; i < 8000; i++) words.push({ text: 'w' + (i * 7919 + seed) % 1009, weight: i % 17 });
         words.sort(function (a, b) { return a.weight - b.weight; });
         words.forEach(function (word) { counts[word.text] = (counts[word.text] || 0) + word.weight; });
         return JSON.stringify(counts).replace(/w(\\d+)/g, '$1').length;
       }
       var sum = 0;
       for (var at = 0; at < ${size}; at++) sum += piece(at);
       print(sum);`,
    );
    return ['org.mozilla.javascript.tools.shell.Main', file];
  },
};

const { values, positionals } = parseArgs({
  options: {
    jdk: { type: 'string', default: jdk },
    rounds: { type: 'string', default: '2' },
    seconds: { type: 'string', default: '10,60' },
  },
  allowPositionals: true,
});
const folder = scratchFolder();

function checked<R extends Run>(run: R): R {
  if (run.status !== 0 || run.stderr.includes('warning: devirt')) throw new Error(`a run failed: ${run.stderr}`);
  return run;
}

function mean(numbers: readonly number[]): number {
  return numbers.reduce((sum, number) => sum + number) / numbers.length;
}

/** A row for each length. Most of what `run` adds does not grow with the workload. */
function measure(name: string): (string | number)[][] {
  if (!(name in WORKLOADS)) throw new Error(`there is no workload '${name}': ${Object.keys(WORKLOADS).join(', ')}`);
  const commandFor = (size: number): string[] =>
    javaFor(values.jdk, name, WORKLOADS[name](size, join(folder, 'script')));
  const plainFor = (size: number): number => checked(runPlain(commandFor(size), folder)).seconds;
  const flags = ['--store', join(folder, 'store.db')];
  // This fills the store.
  checked(runFollowed(commandFor(TRIAL_SIZE), folder, flags));
  // A JVM speeds up as it goes, so each estimate from two runs falls short of the aim, and the next one less so.
  let [size, seconds, before] = [TRIAL_SIZE, plainFor(TRIAL_SIZE), { size: 0, seconds: 0 }];
  return values.seconds.split(',').map((wanted) => {
    for (; seconds < Number(wanted); seconds = plainFor(size)) {
      const each = Math.max((seconds - before.seconds) / (size - before.size), seconds / size / 2);
      [before, size] = [{ size, seconds }, Math.ceil(size + (MARGIN * Number(wanted) - seconds) / each)];
    }
    const plain = [seconds];
    const followed = [checked(runFollowed(commandFor(size), folder, flags))];
    while (plain.length < Number(values.rounds)) {
      plain.push(plainFor(size));
      followed.push(checked(runFollowed(commandFor(size), folder, flags)));
    }
    const [without, under] = [mean(plain), mean(followed.map((run) => run.seconds))];
    const verdict = under / without <= TARGET ? 'met' : '**missed**';
    const [{ classes, methods }] = followed;
    return [name, classes, methods, without.toFixed(1), under.toFixed(1), (under / without).toFixed(2), verdict];
  });
}

/** Each measurement has a new daemon, as each run has. Hot methods are off, so that only the loads count. */
async function measureLoads(): Promise<(string | number)[][]> {
  const [jar] = jarsOf('h2');
  checked(runPlain([join(values.jdk, 'bin/javac'), '-d', folder, join(ROOT, 'bench/agent/LoadAll.java')], folder));
  const agent = checked(runPlain([process.execPath, MAIN, 'agent'], folder)).stdout.trim();
  const load = (...options: string[]): { classes: number; micros: number } => {
    const command = [join(values.jdk, 'bin/java'), ...options, '-cp', folder + delimiter + jar, 'LoadAll', jar];
    const [classes, nanos] = checked(runPlain(command, folder)).stdout.split(' ').map(Number);
    return { classes, micros: nanos / 1000 / classes };
  };
  const plain = load();
  const rows = [['without the agent', plain.classes, Math.round(plain.micros), 0]];
  for (const store of ['empty store', 'filled store']) {
    const socket = join(folder, store.replace(' ', '-'));
    const world = ['--jdk', 'none', '--store', join(folder, 'loads.db'), '--socket', socket];
    const daemon = start(process.execPath, [MAIN, 'serve', ...world], { limitSeconds: 120 });
    await daemon.first;
    const { classes, micros } = load(`-javaagent:${agent}=socket=${socket},no-hot`);
    await daemon.kill();
    rows.push([store, classes, Math.round(micros), Math.round(micros - plain.micros)]);
  }
  return rows;
}

console.log(table(['class loads', 'classes', 'µs for each', 'µs added'], await measureLoads()), '\n');
const header = ['workload', 'classes', 'hot methods', 'plain, s', 'under run, s', 'ratio', `at most ${TARGET}`];
console.log(table(header, (positionals.length > 0 ? positionals : Object.keys(WORKLOADS)).flatMap(measure)));
