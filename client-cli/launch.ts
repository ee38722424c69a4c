import { fork } from 'node:child_process';
import { closeSync, constants, fstatSync, openSync } from 'node:fs';
import { ENTRY } from '../boot/programs.js';
import { badInput, causeOf, DevirtError, type ErrorCode } from '../protocol/errors.js';
import { makeSocketFolder } from '../protocol/places.js';
import { configurationOf, type DaemonOptions, type WorldOptions } from '../protocol/world-options.js';
import type { Client } from './client.js';
import { connectWhenUp } from './engines.js';

/** What `launch` tells the process that it starts. */
export interface Launch {
  readonly socket: string;
  readonly world: WorldOptions;
  readonly options: DaemonOptions;
  /** The daemon ends when the process that started it does. */
  readonly isPrivate: boolean;
}

/** What that process replies, once it listens, and when it fails. */
export type Launched = { readonly code: ErrorCode; readonly message: string } | 'listening';

/**
 * Starts a daemon in a process of its own and connects to it. It may still be indexing. If one is there already with
 * the same world, that one is used.
 */
export async function launch(
  socket: string,
  world: WorldOptions,
  options: DaemonOptions,
  isPrivate = false,
): Promise<{ client: Client; isNew: boolean }> {
  makeSocketFolder(socket);
  const log = isPrivate ? 'inherit' : openLog(`${socket}.log`);
  // Node would read these certificates before anything else, and the daemon never uses the network.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const child = fork(ENTRY, ['background'], {
    env,
    detached: true,
    stdio: ['ignore', 'ignore', log, 'ipc'],
    execArgv: [],
  });
  if (log !== 'inherit') closeSync(log);
  child.send({ socket, world, options, isPrivate } satisfies Launch);
  const ending = new Promise<DevirtError>((resolve) => {
    const advice = isPrivate ? '' : `. See ${socket}.log`;
    child
      .on('message', (told: Launched) => told !== 'listening' && resolve(new DevirtError(told.code, told.message)))
      .on('error', (error) => resolve(new DevirtError('internal', `cannot start the daemon: ${causeOf(error)}`)))
      .on('disconnect', () => resolve(new DevirtError('internal', `the daemon ended as it started${advice}`)));
  });
  const listening = new Promise<undefined>((resolve) => {
    child.on('message', (told: Launched) => told === 'listening' && resolve(undefined));
  });
  try {
    const failure = await Promise.race([listening, ending]);
    if (failure && failure.code !== 'unavailable') throw failure;
    const client = await connectWhenUp(socket, () => true).catch(async () => {
      // It has most likely given up already, and is about to say why. If not, it is of no use out of reach.
      child.kill();
      throw await ending;
    });
    if (failure && (await client.status()).configuration !== configurationOf(world)) {
      client.close();
      throw new DevirtError(
        'unavailable',
        `a daemon with other options is listening on ${socket}. End it with: devirt stop`,
      );
    }
    return { client, isNew: !failure };
  } finally {
    child.unref();
    child.channel?.unref();
  }
}

function openLog(path: string): number {
  try {
    // In a shared folder, anybody could have put a link or a pipe there.
    const { O_WRONLY, O_APPEND, O_CREAT, O_NOFOLLOW, O_NONBLOCK } = constants;
    const log = openSync(path, O_WRONLY | O_APPEND | O_CREAT | O_NOFOLLOW | O_NONBLOCK, 0o600);
    const { uid } = fstatSync(log);
    if (uid === (process.getuid?.() ?? uid)) return log;
    closeSync(log);
    throw new Error('it belongs to another user');
  } catch (error) {
    throw badInput(`${path}: cannot write the daemon's log: ${causeOf(error)}. Choose another place with --socket.`);
  }
}
