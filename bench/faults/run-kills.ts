// Kills devirt with SIGKILL at random moments of indexing, loading and pruning. After each kill the store must pass
// SQLite's check, have every class that it had or had acknowledged, and give the answers of a fresh one.
//
//     node dist/bench/faults/run-kills.js [--kills 200] [--seed 1] [--cells 500]
import { parseArgs } from 'node:util';
import { table } from '../table.js';
import { wholeNumbers } from './command.js';
import { Kills } from './kills.js';

const { values } = parseArgs({
  options: {
    kills: { type: 'string', default: '200' },
    seed: { type: 'string', default: '1' },
    cells: { type: 'string', default: '500' },
  },
});
const plan = wholeNumbers(values);
const { kills, findings } = await new Kills(plan).run((count) => {
  if (count % 10 === 0) console.error(`${count} of ${plan.kills}`);
});
console.log(table(['work', 'kills'], Object.entries(kills)));
console.log(`\n${findings.length} findings`);
for (const finding of findings) console.log(finding);
process.exitCode = findings.length > 0 ? 1 : 0;
