// Asks about the methods that ran, with `liveness` and without, and compares the proofs and the time.
//
//   node dist/bench/liveness/gain.js [--budget 2ms] [PROGRAM...]
//
// A time budget only sets the ladder's effort here. The clock does not run, so the counts do not depend on the machine.
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { climb, type Outcome } from '../../daemon/demand/ladder.js';
import type { Question } from '../../daemon/demand/question.js';
import { Search } from '../../daemon/demand/search.js';
import { finish } from '../../daemon/guards/engine.js';
import { ALIASES } from '../../daemon/server/questions.js';
import { readClassLoadLog } from '../../formats/class-load-log.js';
import { parseBudget } from '../../protocol/budget.js';
import { callAt, callsIn, programs, recordingOf, serviceFor, table } from '../corpus.js';

/** A few methods have thousands of pairs. */
const PAIRS_PER_METHOD = 20;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { budget: { type: 'string', default: '2ms' } },
});
const budget = parseBudget(values.budget);

interface Trial {
  readonly outcome: Outcome | undefined;
  readonly steps: number;
  readonly millis: number;
}

function solve(search: Search, question: Question, algorithm: 'context' | 'auto'): Trial {
  const startedAt = performance.now();
  search.lookups.reset();
  search.clock.start({ steps: budget.steps }, 0);
  const outcome = finish(climb(search, question, { algorithm, maxTargets: 1 }, budget));
  return { outcome, steps: search.clock.steps, millis: performance.now() - startedAt };
}

/** The first run reads the fragments, and the two that count take turns at going first. */
function compare(search: Search, questions: readonly Question[]): { without: Trial; full: Trial }[] {
  return questions.map((question, index) => {
    solve(search, question, 'auto');
    const early = index % 2 === 0 ? solve(search, question, 'context') : undefined;
    const full = solve(search, question, 'auto');
    return { without: early ?? solve(search, question, 'context'), full };
  });
}

function summary(trials: ReturnType<typeof compare>): (string | number)[] {
  const [without, full] = [trials.map((trial) => trial.without), trials.map((trial) => trial.full)];
  const proved = (some: Trial[]): number => some.filter(({ outcome }) => outcome?.end === 'proved').length;
  const median = (some: Trial[]): number => some.map(({ millis }) => millis).sort((a, b) => a - b)[some.length >> 1];
  const steps = (some: Trial[]): number => some.reduce((sum, trial) => sum + trial.steps, 0);
  const ratio = (of: typeof steps): string => (of(full) / of(without)).toFixed(2);
  return [trials.length, proved(without), proved(full), ratio(steps), ratio(median)];
}

async function measure(name: string): Promise<(string | number)[][]> {
  const loaded = readClassLoadLog(join(recordingOf(name), 'class-load.log')).map((load) => load.name);
  const service = await serviceFor(name, loaded);
  const { world } = service.engine;
  const search = new Search(world, { endsAt: Infinity, dueAt: Infinity });
  const calls = [...callsIn(recordingOf(name))].flatMap(([site, ran]) => (ran.length === 1 ? callAt(world, site) : []));
  const methods = new Set(calls.flatMap((call) => (call.kind === 'call' ? call.site.method : [])));
  const pairs = [...methods].flatMap((method) =>
    [...ALIASES.questions(world, method, () => true)].slice(0, PAIRS_PER_METHOD),
  );
  const rows = [
    [`${name}, calls`, ...summary(compare(search, calls))],
    [`${name}, pairs`, ...summary(compare(search, pairs))],
  ];
  await service.close();
  return rows;
}

const rows: (string | number)[][] = [];
for (const name of positionals.length > 0 ? positionals : Object.keys(programs).filter((key) => programs[key].run))
  rows.push(...(await measure(name)));
console.log(table(['', 'questions', 'proved by `context`', 'by `auto`', 'all steps, as a ratio', 'median time'], rows));
