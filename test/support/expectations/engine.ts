import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { connectWhenUp } from '../../../client-cli/engines.js';
import { environment, MAIN } from '../cli.js';
import { scratch } from '../scratch.js';

export type Engine = Awaited<ReturnType<typeof startEngine>>;

/** Runs the built daemon on a folder of class files, and waits until it has taken them in. */
export async function startEngine(classes: string, flags: readonly string[] = []) {
  const socket = join(scratch(), 's');
  const args = [MAIN, 'serve', '--socket', socket, '--class-path', classes, ...flags];
  const daemon = spawn(process.execPath, args, {
    cwd: classes,
    env: environment(),
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const ended = once(daemon, 'close');
  let stderr = '';
  daemon.stderr.on('data', (chunk) => (stderr += chunk));
  const stop = async () => {
    daemon.kill();
    await ended;
  };
  try {
    const client = await connectWhenUp(socket, () => daemon.exitCode !== null || daemon.signalCode !== null);
    return { client, status: await client.status({ wait: true }), stop };
  } catch (cause) {
    await stop();
    throw new Error(`the daemon did not start: ${stderr}`, { cause });
  }
}
