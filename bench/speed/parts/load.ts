// Loading one class while a connection holds many guards.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Client, QueryOptions } from '../../../client-cli/index.js';
import { openArchive } from '../../../daemon/classfile/containers/archive.js';
import { readClassLoadLog } from '../../../formats/class-load-log.js';
import { scratchFolder } from '../../folders.js';
import { type Program, programNamed, worldFlags } from '../../programs.js';
import { fillStore, withDaemon } from '../devirt.js';
import { duration, JUDGED, judged, median, percentile, spread } from '../figures.js';
import type { Part } from '../part.js';
import { bestPeer } from '../peer-results.js';
import { type Key, rowOf, tableOf } from '../results.js';

const [FEW, MANY] = [10_000, 100_000];
const LOADS = 300;
/** No further load is begun after this. */
const LIMIT_MILLIS = 15_000;
const OPTIONS: QueryOptions = { budget: { steps: 50 } };
const PACKAGES = [
  ...['java.lang', 'java.util', 'java.io', 'java.nio', 'java.net', 'java.time', 'java.text', 'java.security'],
  ...['java.awt', 'sun.nio', 'sun.security', 'javax.swing', 'jdk.internal'],
];

interface Load {
  readonly micros: number;
  readonly touched: number;
  readonly broken: number;
}

interface Loads {
  readonly held: number;
  /** The guards that took more than the hierarchy. */
  readonly searched: number;
  readonly loads: readonly Load[];
}

const keyOf = (held: number): Key<Loads> => `load.${held}`;

/** Files for the first classes that a run of another program loaded, in that order, which has supertypes first. */
async function arrivals(resident: Program): Promise<string[]> {
  const program = programNamed(resident.name === 'rhino' ? 'h2' : 'rhino');
  await fillStore(worldFlags(program));
  const archive = openArchive(program.classPath[0], 17);
  const [folder, own] = [scratchFolder(), new Set(archive.classNames)];
  const names = readClassLoadLog(join(program.recording, 'class-load.log')).filter(({ name }) => own.has(name));
  const files = names.slice(0, LOADS).map(({ name }) => {
    const file = join(folder, `${name}.class`);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, archive.readClass(name));
    return file;
  });
  archive.close();
  return files;
}

async function guardedSites(client: Client, program: Program): Promise<string[]> {
  let sites: string[] = [];
  for (const name of [`${program.application}*`, ...PACKAGES.map((prefix) => `${prefix}.*`)]) {
    const { answers } = await client.calls([name], OPTIONS);
    sites = sites.concat(answers.filter(({ guard }) => guard !== undefined).map(({ site }) => site));
    if (sites.length >= MANY) return sites.slice(0, MANY);
  }
  throw new Error(`only ${sites.length} sites have a guard`);
}

async function measure(client: Client, sites: readonly string[], files: readonly string[]): Promise<Loads> {
  let evicted = 0;
  client.on('evicted', () => evicted++);
  const guarded = (await client.calls(sites, OPTIONS)).answers.filter(({ guard }) => guard !== undefined);
  const [held, searched] = [guarded.length, guarded.filter(({ proof }) => proof !== 'hierarchy').length];
  const loads: Load[] = [];
  const endsAt = performance.now() + LIMIT_MILLIS;
  for (const file of files) {
    const sentAt = performance.now();
    if (sentAt > endsAt) break;
    const { touched, invalidated } = await client.load({ files: [file] });
    loads.push({ micros: (performance.now() - sentAt) * 1000, touched, broken: invalidated.length });
  }
  if (evicted > 0 || held < sites.length) throw new Error(`only ${held - evicted} guards were held`);
  return { held, searched, loads };
}

const microsOf = (loads: Loads | undefined): number[] => loads?.loads.map(({ micros }) => micros) ?? [];

export const load: Part = {
  async measure({ results, programs: [program] }) {
    const world = worldFlags(program);
    let [files, sites]: (string[] | undefined)[] = [];
    for (const held of [FEW, MANY]) {
      await results.measure(keyOf(held), async () => {
        const arriving = (files ??= await arrivals(program));
        const asked = spread((sites ??= await withDaemon(world, ({ client }) => guardedSites(client, program))), held);
        return withDaemon(world, ({ client }) => measure(client, asked, arriving));
      });
    }
  },

  tables({ results, programs: [program] }) {
    const rows = [FEW, MANY].map((held) =>
      rowOf([held.toLocaleString('en-US')], results.get(keyOf(held)), (value) => [
        value.searched,
        value.loads.length,
        ...(['touched', 'broken'] as const).map((count) => value.loads.reduce((sum, one) => sum + one[count], 0)),
        ...[0.5, 0.9, 1].map((share) => duration(percentile(microsOf(value), share))),
      ]),
    );
    const times = [FEW, MANY].map((held) => microsOf(results.get(keyOf(held)).value));
    // The limit may have cut one series shorter than the other.
    const [few, many] = times.map((micros) => median(micros.slice(0, Math.min(times[0].length, times[1].length))));
    const peer = bestPeer(results, program, 'firstAnswerMillis');
    const header = ['guards held', 'beyond the hierarchy', 'loads', 'guards touched', 'broken'];
    return [
      tableOf([...header, 'median', '90th percentile', 'longest'], rows),
      tableOf(
        ['medians', ...JUDGED],
        [
          [
            [`Starting over (${peer.title}), to a load with 100,000 held`],
            judged((1000 * peer.figure) / many, '≥', 1e4),
          ],
          [['A load with 100,000 held, to one with 10,000'], judged(many / few, '≤', 2)],
        ],
      ),
    ];
  },
};
