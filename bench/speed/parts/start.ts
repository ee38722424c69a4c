// From the start of a process to its first answer.
import { join } from 'node:path';
import type { CallAnswer } from '../../../client-cli/index.js';
import { callsIn } from '../../corpus.js';
import { type Program, worldFlags } from '../../programs.js';
import { devirt, emptyStore, hardSitesOf, STORE, withDaemon } from '../devirt.js';
import { duration, JUDGED, judged, median } from '../figures.js';
import type { Bench, Part } from '../part.js';
import { bestPeer } from '../peer-results.js';
import { type Key, rowOf, tableOf } from '../results.js';

const CASES = [
  { name: 'filled', title: 'filled', runs: 5, target: 20 },
  { name: 'empty', title: 'empty', runs: 1, target: 2 },
  { name: 'empty-loaded', title: 'empty, with `--loaded`', runs: 3, target: 8 },
] as const;

type Case = (typeof CASES)[number];

const keyOf = (kind: Case, { name }: Program): Key<{ site: string; millis: number[] }> => `start.${kind.name}.${name}`;

function programsFor(kind: Case, bench: Bench): readonly Program[] {
  return bench.few(kind.name === 'filled' ? ['antlr', 'sablecc', 'h2'] : ['antlr']);
}

function flagsFor(kind: Case, program: Program): string[] {
  const loaded = kind.name === 'empty-loaded' ? ['--loaded', join(program.recording, 'class-load.log')] : [];
  return [...worldFlags(program), ...loaded];
}

/** The first site, by name, that ran and that needs a search to be proved in this world. */
async function siteFor(kind: Case, program: Program): Promise<string> {
  const recorded = callsIn(program.recording);
  const ran = (await hardSitesOf(program)).filter((site) => recorded.has(site));
  return withDaemon(flagsFor(kind, program), async ({ client }) => {
    for (const site of ran) {
      const [{ verdict, proof }] = (await client.calls([site], { budget: { steps: 1250 } })).answers;
      if (verdict === 'monomorphic' && proof !== 'hierarchy') return site;
    }
    throw new Error('no site is proved beyond the hierarchy');
  });
}

async function firstAnswerMillis(kind: Case, program: Program, site: string): Promise<number> {
  const store = kind.name === 'filled' ? STORE : emptyStore();
  const args = ['calls', site, ...flagsFor(kind, program), '--store', store, '--budget', 'none', '--json'];
  const [{ text, millis }] = await devirt(args).ended;
  const { verdict, proof } = JSON.parse(text) as CallAnswer;
  if (verdict !== 'monomorphic' || proof === 'hierarchy') throw new Error(`${site} was not proved by a search`);
  return millis;
}

export const start: Part = {
  async measure(bench) {
    for (const kind of CASES) {
      for (const program of programsFor(kind, bench)) {
        await bench.results.measure(keyOf(kind, program), async () => {
          const site = await siteFor(kind, program);
          const millis: number[] = [];
          while (millis.length < kind.runs) millis.push(await firstAnswerMillis(kind, program, site));
          return { site, millis };
        });
      }
    }
  },

  tables(bench) {
    const rows = CASES.flatMap((kind) =>
      programsFor(kind, bench).map((program) =>
        rowOf([kind.title, program.name], bench.results.get(keyOf(kind, program)), ({ millis }) => {
          const peer = bestPeer(bench.results, program, 'firstAnswerMillis');
          const ratio = judged(peer.figure / median(millis), '≥', kind.target);
          return [duration(1000 * median(millis)), peer.title, duration(1000 * peer.figure), ...ratio];
        }),
      ),
    );
    return [tableOf(['store', 'program', 'devirt', 'fastest peer', 'its time', ...JUDGED], rows)];
  },
};
