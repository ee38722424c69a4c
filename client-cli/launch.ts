import { fork } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { DevirtError, type ErrorCode } from '../protocol/errors.js';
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

/** What that process replies, once it listens or has failed to. */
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
  const log = isPrivate ? 'inherit' : openSync(`${socket}.log`, 'a', 0o600);
  const entry = fileURLToPath(new URL('./background.js', import.meta.url));
  const child = fork(entry, { detached: true, stdio: ['ignore', 'ignore', log, 'ipc'], execArgv: [] });
  if (log !== 'inherit') closeSync(log);
  child.send({ socket, world, options, isPrivate } satisfies Launch);
  const launched = await new Promise<Launched>((resolve, reject) => {
    const message = `the daemon ended as it started. See ${socket}.log`;
    child
      .on('message', resolve)
      .on('error', reject)
      .on('disconnect', () => resolve({ code: 'internal', message }));
  });
  try {
    const failure = launched === 'listening' ? undefined : new DevirtError(launched.code, launched.message);
    if (failure && failure.code !== 'unavailable') throw failure;
    const client = await connectWhenUp(socket, () => true).catch((error: unknown) => Promise.reject(failure ?? error));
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
