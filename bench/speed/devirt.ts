// devirt as its users have it: a command, and a daemon behind a socket.
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { type CallAnswer, type Client, connect, type QueryOptions, type Status } from '../../client-cli/index.js';
import { cacheFolder, ROOT, scratchFolder } from '../folders.js';
import type { Verdict } from '../peers/peer.js';
import { type Located, locate } from '../peers/sites.js';
import { start, type Started } from '../processes.js';
import { type Program, worldFlags } from '../programs.js';

const LIMIT_SECONDS = 600;

/** Holds the JDK and the corpus between runs. Each checkout has its own, since their formats may differ. */
export const STORE = join(cacheFolder('stores'), `${createHash('sha256').update(ROOT).digest('hex').slice(0, 8)}.db`);

export function emptyStore(): string {
  return join(scratchFolder(), 'store.db');
}

/** For measurements that must find their input missing from the store every time. */
export function copyOfStore(): string {
  const copy = emptyStore();
  for (const suffix of ['', '-wal']) if (existsSync(STORE + suffix)) copyFileSync(STORE + suffix, copy + suffix);
  return copy;
}

export function devirt(args: readonly string[], limitSeconds = LIMIT_SECONDS): Started {
  return start(process.execPath, [join(ROOT, 'dist/client-cli/main.js'), ...args], { limitSeconds });
}

export interface Daemon {
  readonly client: Client;
  readonly socket: string;
  /** As it was when the daemon became ready. */
  readonly status: Status;
  readonly readyMillis: number;
}

/** Runs `use` on a new `devirt serve`, as soon as that is ready. */
export async function withDaemon<T>(
  world: readonly string[],
  use: (daemon: Daemon) => Promise<T>,
  store = STORE,
): Promise<T> {
  const socket = join(scratchFolder(), 'socket');
  const served = devirt(['serve', ...world, '--store', store, '--socket', socket, '--json']);
  try {
    const ready = await served.first;
    const client = await connect({ socket });
    const result = await use({ client, socket, status: JSON.parse(ready.text) as Status, readyMillis: ready.millis });
    await client.stop();
    await served.ended;
    return result;
  } finally {
    await served.kill();
  }
}

export async function fillStore(world: readonly string[]): Promise<void> {
  await withDaemon(world, () => Promise.resolve());
}

async function locatedHardSitesIn(client: Client, names: readonly string[]): Promise<Located[]> {
  const { answers } = await client.calls(names, { algorithm: 'hierarchy', budget: {}, hold: false });
  return locate(answers).filter((_, at) => answers[at].verdict === 'polymorphic');
}

/** The sites in these methods that the class hierarchy cannot resolve, in the order of their names. */
export async function hardSitesIn(client: Client, names: readonly string[]): Promise<string[]> {
  return (await locatedHardSitesIn(client, names)).map(({ site }) => site);
}

const hardSites = new Map<Program, Located[]>();

/** Those of a program's own classes. Finding them also puts the program into the store. */
export async function locatedHardSitesOf(program: Program): Promise<Located[]> {
  const sites =
    hardSites.get(program) ??
    (await withDaemon(worldFlags(program), ({ client }) => locatedHardSitesIn(client, [`${program.application}*`])));
  hardSites.set(program, sites);
  return sites;
}

export async function hardSitesOf(program: Program): Promise<string[]> {
  return (await locatedHardSitesOf(program)).map(({ site }) => site);
}

function verdictOf({ site, targets, micros }: CallAnswer): Verdict {
  const classOf = (place: string): string => place.slice(0, place.lastIndexOf('.', place.indexOf('(')));
  return {
    site,
    micros,
    targets: targets?.map(({ method, lambda }) => (lambda ? `lambda:${classOf(lambda)}` : method)),
  };
}

/** Asks each site once, in one batch, so that each answer's time is that of its own question. */
export async function askOnce(client: Client, sites: readonly string[], options: QueryOptions): Promise<Verdict[]> {
  const { answers } = await client.calls(sites, options);
  const cached = answers.find((answer) => answer.cached);
  if (cached) throw new Error(`the answer for ${cached.site} was cached`);
  return answers.map(verdictOf);
}
