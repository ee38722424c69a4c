import { createConnection, type Socket } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '../../client-cli/client.js';
import { encodeFrame } from '../../protocol/frames.js';
import { PROTOCOL_VERSION } from '../../protocol/requests.js';
import type { Status } from '../../protocol/status.js';
import { scratchFolder } from '../folders.js';
import { Random } from '../fuzz/mutations.js';
import { range } from './cells.js';
import { Changes } from './changes.js';
import { startDevirt } from './command.js';
import { Timeline } from './timeline.js';
import { type Role, type Tally, Witness } from './witness.js';

export interface SoakPlan {
  readonly seconds: number;
  /** It goes on until there have been this many, however slow the machine. */
  readonly leastChanges?: number;
  readonly clients: number;
  readonly cells: number;
  readonly seed: number;
  readonly withJdk: boolean;
}

export interface Sample extends Readonly<Status['memory']> {
  readonly seconds: number;
  readonly revision: number;
}

export interface SoakReport extends Tally {
  readonly changes: Readonly<Record<string, number>>;
  readonly samples: readonly Sample[];
}

const MAX_PAUSE_MILLIS = 400;
const SAMPLE_MILLIS = 500;
/** One question in so many is followed by a new connection, and one by a misspelt name. */
const RECONNECT_EVERY = 200;
const MISSPELL_EVERY = 2000;

const roleOf = (client: number): Role =>
  client % 20 === 0 ? 'subscriber' : client % 2 === 0 ? 'holder' : 'acknowledger';

/** Many clients ask and hold, while one loads, replaces and unloads without a pause. */
export async function soak(plan: SoakPlan): Promise<SoakReport> {
  const folder = scratchFolder();
  const socket = join(folder, 'socket');
  const timeline = new Timeline(plan.cells);
  const changes = new Changes(folder, timeline, new Random(plan.seed, 0));
  const jdk = plan.withJdk ? [] : ['--jdk', 'none'];
  const world = ['-cp', changes.classPath, '--store', join(folder, 'store.db'), ...jdk];
  // Memory that is left over from indexing a JDK would hide growth.
  if (plan.withJdk) await startDevirt(['calls', 'c0.Cart', ...world]).ended;
  // The clients share one process, which a busy machine may keep waiting.
  const options = ['--socket', socket, '--holder-timeout', '60s'];
  const daemon = startDevirt(['serve', ...world, ...options], plan.seconds + 900);
  const tally: Tally = { answers: 0, events: 0, stale: [], lost: [], other: [] };
  const samples: Sample[] = [];
  let isOver = false;
  let deaf: Socket | undefined;
  try {
    await daemon.first;
    const loader = await connect({ socket });
    const join = (client: number): Promise<Witness> => Witness.connect(socket, roleOf(client), timeline, tally);
    const witnesses = await Promise.all(range(0, plan.clients).map(join));
    const asking = witnesses.map(async (_, client) => {
      const random = new Random(plan.seed, client + 1);
      for (; !isOver; await sleep(random.below(MAX_PAUSE_MILLIS))) {
        await witnesses[client].ask(random.below(plan.cells));
        if (random.below(MISSPELL_EVERY) === 0) await witnesses[client].request('calls', { names: ['Crat.total'] });
        if (random.below(RECONNECT_EVERY) > 0) continue;
        const leaving = witnesses[client];
        witnesses[client] = await join(client);
        await leaving.leave(false);
      }
    });
    const startedAt = performance.now();
    const elapsed = (): number => (performance.now() - startedAt) / 1000;
    while (elapsed() < plan.seconds || timeline.revision <= (plan.leastChanges ?? 0)) {
      if (!deaf || deaf.destroyed) deaf = neverReading(socket);
      await changes.makeOne(loader);
      // A load is not answered until these have acknowledged.
      for (const witness of witnesses) if (witness.role === 'acknowledger') witness.audit(timeline.revision);
      if (1000 * (elapsed() - (samples.at(-1)?.seconds ?? 0)) < SAMPLE_MILLIS) continue;
      const { memory, revision } = await loader.status();
      samples.push({ seconds: elapsed(), revision, ...memory });
    }
    isOver = true;
    await Promise.all(asking);
    await Promise.all(witnesses.map((witness) => witness.leave(true)));
    deaf?.destroy();
    await loader.stop();
    await daemon.ended;
    return { ...tally, changes: changes.counts, samples };
  } finally {
    isOver = true;
    await daemon.kill();
  }
}

/** It asks for far more replies than a socket holds, and holds no guard, so no load waits for it. */
function neverReading(path: string): Socket {
  const socket = createConnection(path).on('error', () => undefined);
  socket.write(encodeFrame({ id: 1, method: 'hello', params: { version: PROTOCOL_VERSION } }));
  socket.write(Buffer.concat(Array<Buffer>(100_000).fill(encodeFrame({ id: 2, method: 'status' }))));
  return socket.pause();
}
