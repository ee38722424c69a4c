import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { makeTemporaryFolder } from '../../protocol/folders.js';
import { DEFAULT_DAEMON_OPTIONS, type WorldOptions } from '../../protocol/world-options.js';
import type { Client } from '../client.js';
import { launch } from '../launch.js';

export interface PrivateDaemon {
  readonly socket: string;
  readonly client: Client;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** The only holders are in this process, which the user may suspend. Cutting one off would end the run. */
const OPTIONS = { ...DEFAULT_DAEMON_OPTIONS, holderTimeoutMillis: 24 * 3600_000 };

/** Runs `use` on a daemon that nobody else can reach. However that ends, the daemon and its folder are gone after it. */
export async function withPrivateDaemon<T>(
  world: WorldOptions,
  use: (daemon: PrivateDaemon) => Promise<T>,
): Promise<T> {
  let signal: NodeJS.Signals | undefined;
  let interrupt: (received: NodeJS.Signals) => void = () => undefined;
  const interrupted = new Promise<never>((_, reject) => {
    interrupt = (received) => reject(new Error((signal = received)));
  });
  for (const name of SIGNALS) process.once(name, interrupt);
  let folder: string | undefined;
  let launched: Promise<{ client: Client }> | undefined;
  try {
    folder = makeTemporaryFolder('the socket');
    const socket = join(folder, 'socket');
    launched = launch(socket, world, OPTIONS, true);
    return await Promise.race([interrupted, launched.then(({ client }) => use({ socket, client }))]);
  } finally {
    // A daemon that is still starting would make the folder again, so it is waited for.
    await launched?.then(({ client }) => client.stop()).catch(() => undefined);
    if (folder !== undefined) rmSync(folder, { recursive: true, force: true });
    for (const name of SIGNALS) process.off(name, interrupt);
    // A shell stops a loop only if its command died of the signal.
    if (signal) process.kill(process.pid, signal);
  }
}
