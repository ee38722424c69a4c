// Says why the sites that ran with one target are not proved monomorphic, and what each rung proves of the rest.
//
//   node dist/bench/context-rung/causes.js [--budget 20ms] [--list CAUSE] [PROGRAM...]
//
// A time budget only sets the ladder's effort here. The clock does not run, so no figure depends on the machine.
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { finish } from '../../daemon/guards/engine.js';
import { readClassLoadLog } from '../../formats/class-load-log.js';
import { RUNGS } from '../../protocol/answers.js';
import { parseBudget } from '../../protocol/budget.js';
import type { Explanation } from '../../protocol/explanations.js';
import { climb, type Outcome } from '../../daemon/demand/ladder.js';
import { explain } from '../../daemon/demand/explain.js';
import { Search } from '../../daemon/demand/search.js';
import type { Question } from '../../daemon/demand/question.js';
import { callAt, callsIn, programs, recordingOf, serviceFor, table } from '../corpus.js';

const CAUSES = {
  elsewhere: 'has several targets in the run of another program',
  local: 'an allocation with another target gets there, with no load on the way',
  heap: 'the same, through fields or arrays',
  jvm: 'an unknown object from a member that the JVM can reach',
  reflection: 'the same for reflection',
  serialisation: 'the same for serialisation',
  array: 'an element of an array that escapes',
  opaque: 'a result of native or generated code, a constant or an exception',
  effort: 'the effort ran out with edges left to refine',
} as const;

type Cause = keyof typeof CAUSES;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { budget: { type: 'string', default: '20ms' }, list: { type: 'string' } },
});
const budget = parseBudget(values.budget);
const recorded = Object.keys(programs).filter((name) => programs[name].run);
const runs = new Map(recorded.map((name) => [name, callsIn(recordingOf(name))]));

function hasOtherTargets(site: string, target: string): boolean {
  return [...runs.values()].some((run) => run.get(site)?.some((other) => other !== target));
}

/** By the first flow that does not lead to the target which ran. */
function causeOf({ flows }: Pick<Explanation, 'flows'>, ran: string): Cause {
  const flow = flows.find(({ target }) => target?.method !== ran) ?? flows[0];
  if (!flow) return 'opaque';
  const { unknown } = flow.object;
  if (!unknown) return flow.steps.some(({ kind }) => kind === 'load') ? 'heap' : 'local';
  if (unknown === 'array-element' || unknown === 'declared-type') return 'array';
  if (unknown !== 'exposed') return 'opaque';
  return flow.exposedBy === 'jvm' || flow.exposedBy === 'serialisation' ? flow.exposedBy : 'reflection';
}

function solve(search: Search, question: Question): Outcome | undefined {
  search.lookups.reset();
  search.clock.start({ steps: budget.steps }, 0);
  return finish(climb(search, question, { algorithm: 'context', maxTargets: 1 }, budget));
}

async function classify(name: string): Promise<Map<string, number>> {
  const loaded = readClassLoadLog(join(recordingOf(name), 'class-load.log')).map((load) => load.name);
  const service = await serviceFor(name, loaded);
  const { world } = service.engine;
  const search = new Search(world, { endsAt: Infinity, dueAt: Infinity });
  const counts = new Map<string, number>();
  for (const [site, [target, second]] of runs.get(name) ?? []) {
    const outcome = second === undefined ? solve(search, callAt(world, site)) : undefined;
    if (!outcome) continue;
    let key: string = outcome.rung;
    if (outcome.end !== 'proved') {
      const isOpen = outcome.end === 'budget' || outcome.gaveUpRefining;
      key = hasOtherTargets(site, target) ? 'elsewhere' : isOpen ? 'effort' : causeOf(explain(search, outcome), target);
    }
    if (key === values.list) console.log(site);
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  await service.close();
  return counts;
}

const names = positionals.length > 0 ? positionals : recorded;
const columns: Map<string, number>[] = [];
for (const name of names) columns.push(await classify(name));
const rowOf = (key: string, label: string): (string | number)[] => {
  const counts = columns.map((column) => column.get(key) ?? 0);
  return [label, ...counts, counts.reduce((sum, count) => sum + count)];
};
const proved = RUNGS.filter((rung) => rung !== 'liveness').map((rung) => rowOf(rung, `proved by \`${rung}\``));
const open = Object.entries(CAUSES).map(([cause, meaning]) => rowOf(cause, `${cause}: ${meaning}`));
console.log(table(['sites that ran with one target', ...names, 'all'], [...proved, ...open]));
