// Whether answers are ready within their budgets, where that is hardest.
import type { QueryOptions } from '../../../client-cli/index.js';
import { jarsFor } from '../../peers/maven.js';
import { type Program, worldFlags } from '../../programs.js';
import { copyOfStore, hardSitesIn, hardSitesOf, withDaemon } from '../devirt.js';
import { duration, median, outcome, percent, percentile, shareWithin, spread } from '../figures.js';
import type { Part } from '../part.js';
import { Probe, type Samples } from '../punctuality.js';
import { callsRequest, RawClient, replyIn, withEcho } from '../raw-client.js';
import { type Cells, type Key, rowOf, tableOf } from '../results.js';
import { buildWorstCases, WORST_CLASSES } from '../worst-cases.js';

const BUDGETS = [2000, 500];
const ALLOWANCE = 1.1;
const TARGET = 0.999;
const QUESTIONS = 2000;
const STARTS = 10;
const QUESTIONS_AFTER_A_START = 100;
/** About that of a reply with one answer. */
const REPLY_BYTES = 320;
const ECHO_WARM_UP = 3000;
const NEIGHBOUR_BATCHES = 50;

/** What the situations need, each made once. */
class Inputs {
  private sitesMade: Promise<string[]> | undefined;
  private worstMade: Promise<{ world: string[]; sites: string[] }> | undefined;

  constructor(readonly programs: readonly Program[]) {}

  /** Hard sites of the first program and of the JDK's own packages. */
  sites(): Promise<string[]> {
    const [program] = this.programs;
    const names = [`${program.application}*`, 'java.*'];
    return (this.sitesMade ??= withDaemon(worldFlags(program), ({ client }) => hardSitesIn(client, names)));
  }

  /** The first program's world with the worst cases in it, and their sites. */
  worst(): Promise<{ world: string[]; sites: string[] }> {
    const [program] = this.programs;
    return (this.worstMade ??= buildWorstCases(program.jdk).then(async (jar) => {
      const world = worldFlags({ ...program, classPath: [...program.classPath, jar] });
      const hard = await withDaemon(world, ({ client }) => hardSitesIn(client, WORST_CLASSES));
      return { world, sites: hard };
    }));
  }
}

async function afterStarts(probe: Probe, { programs }: Inputs): Promise<void> {
  for (let start = 0; start < STARTS; start++) {
    const program = programs[start % programs.length];
    const all = spread(await hardSitesOf(program), STARTS * QUESTIONS_AFTER_A_START);
    const step = Math.max(1, Math.floor(all.length / QUESTIONS_AFTER_A_START));
    const sites = all.filter((_, at) => at % step === start % step).slice(0, QUESTIONS_AFTER_A_START);
    await withDaemon(worldFlags(program), ({ socket }) => probe.ask(socket, sites));
  }
}

async function worstCases(probe: Probe, inputs: Inputs): Promise<void> {
  const { world, sites } = await inputs.worst();
  await withDaemon(world, ({ socket }) => probe.ask(socket, sites));
}

/** From the request that loads the jar to its reply, so the moment at which the world takes it in is covered. */
async function whileIndexing(probe: Probe, inputs: Inputs): Promise<void> {
  const [sites, [jar]] = [await inputs.sites(), await jarsFor('large-input')];
  const world = worldFlags(inputs.programs[0]);
  await withDaemon(
    world,
    async ({ client, socket }) => {
      let isLoading = true;
      function* duringTheLoad(): Generator<string> {
        // A stride that is prime visits the sites all over the list, and each before any comes again.
        for (let at = 0; isLoading; at += 104_729) yield sites[at % sites.length];
      }
      const loaded = client.load({ files: [jar] }).finally(() => (isLoading = false));
      await Promise.all([loaded, probe.ask(socket, duringTheLoad(), 1)]);
    },
    copyOfStore(),
  );
}

async function beside(probe: Probe, inputs: Inputs, names: string[], options: QueryOptions): Promise<void> {
  const [{ world }, sites] = [await inputs.worst(), await inputs.sites()];
  await withDaemon(world, async ({ socket }) => {
    const neighbour = await RawClient.toDaemon(socket);
    const lastId = 1 + NEIGHBOUR_BATCHES;
    for (let id = 2; id <= lastId; id++) neighbour.send(callsRequest(names, { ...options, hold: false }, id));
    await probe.ask(socket, spread(sites, QUESTIONS));
    const latest = neighbour.latest && replyIn(neighbour.latest);
    neighbour.close();
    if (latest?.id === lastId && 'result' in latest) throw new Error('the other client finished too soon');
  });
}

const SITUATIONS: readonly { name: string; title: string; run(probe: Probe, inputs: Inputs): Promise<void> }[] = [
  { name: 'start', title: 'first after a start', run: afterStarts },
  { name: 'worst', title: 'worst cases', run: worstCases },
  { name: 'indexing', title: 'while a jar is indexed', run: whileIndexing },
  { name: 'batch', title: 'beside a batch', run: (probe, inputs) => beside(probe, inputs, ['javax.*', 'sun.*'], {}) },
  {
    name: 'unlimited',
    title: 'beside `--budget none`',
    run: (probe, inputs) => beside(probe, inputs, [...WORST_CLASSES, 'javax.*'], { budget: {} }),
  },
];

const keyOf = (name: string, budget: number): Key<Samples> => `budgets.${name}.${budget}`;

function cellsOf({ daemon, client, echo, loop, ranOut }: Samples, budget: number): Cells {
  const bare = median(echo);
  const clocks = [daemon, client.map((micros) => micros - bare)].flatMap((times) => {
    const share = shareWithin(times, budget * ALLOWANCE);
    return [
      percent(share),
      [0.999, 1].map((at) => duration(percentile(times, at))).join(' / '),
      outcome(share >= TARGET),
    ];
  });
  return [
    `${daemon.length.toLocaleString('en-US')} (${ranOut.filter(Boolean).length.toLocaleString('en-US')})`,
    ...clocks,
    `${percent(shareWithin(loop, budget * ALLOWANCE))}, ${duration(percentile(loop, 1) - budget)}`,
    `${duration(bare)} / ${duration(percentile(echo, 0.999))}`,
  ];
}

export const budgets: Part = {
  async measure({ results, programs }) {
    const inputs = new Inputs(programs);
    for (const { name, run } of SITUATIONS) {
      for (const budget of BUDGETS) {
        await results.measure(keyOf(name, budget), () =>
          withEcho(REPLY_BYTES, async (echo) => {
            // This warms the client's own code too.
            for (let trip = 0; trip < ECHO_WARM_UP; trip++) await echo.exchange(callsRequest([], {}));
            const probe = new Probe(echo, budget);
            await run(probe, inputs);
            return probe.samples;
          }),
        );
      }
    }
  },

  tables({ results }) {
    const clock = (whose: string): string[] => [`on time, by the ${whose}`, '99.9th / longest', '≥ 99.9%'];
    const noise = ['empty loop: on time, worst overshoot', 'echo: median / 99.9th'];
    const header = ['situation', 'answers (ran out)', ...clock('daemon'), ...clock('client'), ...noise];
    return BUDGETS.flatMap((budget) => {
      const rows = SITUATIONS.map(({ name, title }) =>
        rowOf([title], results.get(keyOf(name, budget)), (samples) => cellsOf(samples, budget)),
      );
      return [`At ${duration(budget)}:`, tableOf(header, rows)];
    });
  },
};
