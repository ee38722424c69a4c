// Mutates valid inputs of each parser. Every input must give a result or a typed error, soon and in little memory.
//
//     node dist/bench/fuzz/run.js [--inputs 1000000] [--seed 1] [--only TARGET]
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { cacheFolder, scratchFolder } from '../folders.js';
import { table } from '../table.js';
import { fuzz } from './campaign.js';
import { Random } from './mutations.js';
import { seedClasses } from './seeds.js';
import { type TargetName, TARGETS } from './targets.js';

const { values } = parseArgs({
  options: {
    inputs: { type: 'string', default: '1000000' },
    seed: { type: 'string', default: '1' },
    'hang-millis': { type: 'string', default: '2000' },
    only: { type: 'string' },
  },
});
const [total, seed, hangMillis] = [values.inputs, values.seed, values['hang-millis']].map(Number);
const names = (Object.keys(TARGETS) as TargetName[]).filter((name) => name === (values.only ?? name));
if (names.length === 0 || ![total, seed, hangMillis].every(Number.isInteger)) {
  console.error(
    `--inputs, --seed and --hang-millis take whole numbers, and --only one of: ${Object.keys(TARGETS).join(', ')}`,
  );
  process.exit(2);
}

const supplies = { classes: seedClasses(), folder: scratchFolder() };
const rows: (string | number)[][] = [];
for (const target of names) {
  const inputs = values.only ? total : Math.ceil((total * TARGETS[target].share) / 100);
  const startedAt = performance.now();
  const { accepted, faults } = await fuzz({ target, seed, inputs, hangMillis }, supplies);
  rows.push([target, inputs, accepted, faults.length, Math.round((performance.now() - startedAt) / 1000)]);
  for (const { index, problem } of faults) {
    const file = join(cacheFolder('fuzz'), `${target}-${seed}-${index}`);
    writeFileSync(file, TARGETS[target].make(supplies).generate(new Random(seed, index)));
    console.error(`${file}: ${problem}\n`);
    process.exitCode = 1;
  }
}
console.log(table(['target', 'inputs', 'accepted', 'findings', 'seconds'], rows));
