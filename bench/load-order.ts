// Replays a program's real load order, one class at a time, and holds every site that ran from the moment that its
// class is loaded. After each load, the held answers are compared with those of a fresh engine on the same classes.
//
//   node dist/bench/load-order.js [--every N] [--algorithm NAME] PROGRAM...
//
// A fresh engine is slow, so all held answers are compared only after every Nth load and the last one. Those that a
// load announces are compared at once.
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { finish, Engine } from '../daemon/guards/engine.js';
import { World } from '../daemon/program/world.js';
import { readClassLoadLog } from '../formats/class-load-log.js';
import { type CallAnswer, DEMAND_ALGORITHMS } from '../protocol/answers.js';
import { BodyReader } from '../store/body-reader.js';
import { callAt, recordingOf, serviceFor, sitesIn, table } from './corpus.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { every: { type: 'string', default: '100' }, algorithm: { type: 'string', default: 'auto' } },
});
const algorithm = DEMAND_ALGORITHMS.find((name) => name === values.algorithm);
if (!algorithm) throw new Error(`--algorithm must be one of: ${DEMAND_ALGORITHMS.join(', ')}`);
const method = { algorithm, maxTargets: 1 };

function ask(engine: Engine, site: string): CallAnswer | undefined {
  engine.turn.endsAt = Infinity;
  return finish(engine.ask(callAt(engine.world, site), method, {}, 0)) as CallAnswer | undefined;
}

/** With the units in reverse, so that the order of loading differs too. */
function freshEngine({ world }: Engine, bodies: BodyReader): Engine {
  const engine = new Engine(new World(bodies), Infinity);
  const available = [...world.classes.availableTypes()].map((type) => world.symbols.types.text(type));
  finish(engine.apply({ put: [...world.units.values()].reverse(), remove: [], available, unavailable: [] }));
  return engine;
}

function holds(claim: CallAnswer, now: CallAnswer | undefined): boolean {
  const claimed = (claim.targets ?? []).map((target) => JSON.stringify(target));
  return now?.targets?.every((target) => claimed.includes(JSON.stringify(target))) ?? false;
}

async function replay(name: string): Promise<(string | number)[]> {
  const recording = recordingOf(name);
  const service = await serviceFor(name, []);
  const { engine } = service;
  const bodies = new BodyReader(service.status().store);
  const sitesOf = new Map<string, string[]>();
  for (const site of sitesIn(recording)) {
    const owner = site.slice(0, site.lastIndexOf('.')).replaceAll('.', '/');
    if (!sitesOf.get(owner)?.push(site)) sitesOf.set(owner, [site]);
  }
  const loads = readClassLoadLog(join(recording, 'class-load.log'));
  const held = new Map<number, CallAnswer>();
  const tally = { sites: 0, touched: 0, reproved: 0, announced: 0, compared: 0, wrong: 0 };
  const hold = (site: string): void => {
    const answer = ask(engine, site);
    if (answer?.guard !== undefined) held.set(answer.guard, answer);
  };
  const compare = (fresh: Engine, claim: CallAnswer, expected: boolean): void => {
    tally.compared++;
    if (holds(claim, ask(fresh, claim.site)) === expected) return;
    tally.wrong++;
    console.error(`${claim.site} was ${expected ? 'broken and not announced' : 'announced though it holds'}`);
  };
  for (const [at, { name: loaded }] of loads.entries()) {
    const { result } = await service.announce('load', { classes: [loaded], skipUnknown: true });
    tally.touched += result.touched;
    tally.reproved += result.reproved;
    tally.announced += result.invalidated.length;
    const isCheckpoint = (at + 1) % Number(values.every) === 0 || at === loads.length - 1;
    const broken = result.invalidated.map(({ old }) => old as CallAnswer);
    for (const { guard } of result.invalidated) held.delete(guard);
    if (isCheckpoint || broken.length > 0) {
      const fresh = freshEngine(engine, bodies);
      for (const claim of broken) compare(fresh, claim, false);
      if (isCheckpoint) for (const claim of held.values()) compare(fresh, claim, true);
    }
    for (const { site } of broken) hold(site);
    for (const site of sitesOf.get(loaded) ?? []) hold(site);
    tally.sites += sitesOf.get(loaded)?.length ?? 0;
  }
  await service.close();
  bodies.close();
  if (tally.wrong > 0) process.exitCode = 1;
  return [name, loads.length, ...Object.values(tally)];
}

const rows: (string | number)[][] = [];
for (const name of positionals.length > 0 ? positionals : ['h2', 'javac']) rows.push(await replay(name));
console.log(table(['program', 'loads', 'sites', 'touched', 'proved again', 'announced', 'compared', 'wrong'], rows));
