import { once } from 'node:events';
import { fstatSync, ftruncateSync } from 'node:fs';
import { startDaemon } from '../daemon/server/daemon.js';
import { causeOf, plainError } from '../protocol/errors.js';
import { printable } from '../protocol/printable.js';
import { Client } from './client.js';
import type { Launch, Launched } from './launch.js';

// The process that `launch` starts. Its standard error is the daemon's log.

/** Past this, the log begins anew. */
const MAX_LOG_BYTES = 2 ** 22;

function log(message: string): void {
  if (fstatSync(process.stderr.fd).size > MAX_LOG_BYTES) ftruncateSync(process.stderr.fd);
  process.stderr.write(`${new Date().toISOString()} ${printable(message)}\n`);
}

function tell(launched: Launched): Promise<unknown> {
  return new Promise((resolve) => process.send?.(launched, resolve));
}

async function main(): Promise<void> {
  const orphaned = once(process, 'disconnect');
  const [{ socket, world, options, isPrivate }] = (await once(process, 'message')) as [Launch];
  const daemon = await startDaemon(socket, world, options).catch(async (error: unknown) => {
    await tell(plainError(error));
    process.exit(1);
  });
  const client = await Client.over(daemon.connect());
  const stop = (): void => void client.stop().catch(() => undefined);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, stop);
  if (isPrivate) void orphaned.then(stop);
  else await client.on('warning', ({ message }) => log(`warning: ${message}`)).subscribe({ guards: false });
  try {
    await Promise.all([tell('listening'), daemon.ended]);
    process.exit(0);
  } catch (error) {
    if (!isPrivate) log(`error: ${causeOf(error)}`);
    // It may have given up before `launch` could connect.
    await tell(plainError(error));
    process.exit(1);
  }
}

// A full disk under the log is no reason to end.
process.stderr.on('error', () => undefined);
void main();
