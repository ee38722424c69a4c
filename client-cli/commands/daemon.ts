import type { Command } from 'commander';
import type { Status } from '../../protocol/status.js';
import { Client, connect, connectTo } from '../client.js';
import { againIfSetAside, connectWhenUp, showNotices, using } from '../engines.js';
import { launch } from '../launch.js';
import {
  type DaemonFlags,
  daemonOptionsOf,
  type SocketFlags,
  socketOf,
  withDaemonOptions,
  withExample,
  withSocketOptions,
  worldOf,
} from '../options.js';
import { showStatus } from '../output/status.js';
import { count, figure, paint, print, printJson, warn } from '../output/terminal.js';
import { withSourceOption } from '../source-option.js';

/** How long `status --wait` gives a daemon to open its socket. */
const START_MILLIS = 20_000;

function readyLine({ classes, parsed, pid }: Status, socket: string): string {
  return paint(
    `Ready with ${count(classes, 'class', 'classes')} (${figure(parsed)} parsed now). Process ${pid} is listening on ${socket}`,
  );
}

async function serve(flags: DaemonFlags): Promise<void> {
  const socket = socketOf(flags);
  const [{ startDaemon }, world] = await Promise.all([import('../../daemon/server/daemon.js'), worldOf(flags)]);
  const daemon = await startDaemon(socket, world, daemonOptionsOf(flags));
  const client = await Client.over(daemon.connect());
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.once(signal, () => void client.stop().catch(() => undefined));
  await showNotices(client, true);
  const announce = (status: Status): void =>
    flags.json ? printJson([{ ...status, socket }]) : print([readyLine(status, socket)]);
  // If it fails, so does the daemon, with the same error.
  client.status({ wait: true }).then(announce, () => undefined);
  await daemon.ended;
}

async function start(flags: DaemonFlags): Promise<void> {
  const socket = socketOf(flags);
  const world = await worldOf(flags);
  const { status, isNew } = await againIfSetAside(world.store, async () => {
    const { client, isNew } = await launch(socket, world, daemonOptionsOf(flags));
    return { status: await using(client, false, () => client.status({ wait: true })), isNew };
  });
  for (const problem of status.problems) warn(problem);
  if (flags.json) printJson([{ ...status, socket }]);
  else print([isNew ? readyLine(status, socket) : paint(`Process ${status.pid} is already listening on ${socket}`)]);
}

async function stop(flags: SocketFlags): Promise<void> {
  const socket = socketOf(flags);
  await (await connectTo({ socket }, false)).stop();
  if (flags.json) printJson([{ state: 'stopped', socket }]);
  else print(['Stopped.']);
}

async function status(flags: SocketFlags & { readonly wait?: boolean }): Promise<void> {
  const socket = socketOf(flags);
  const deadline = Date.now() + START_MILLIS;
  const client = await (flags.wait ? connectWhenUp(socket, () => Date.now() >= deadline) : connect({ socket }));
  const result = await using(client, false, () => client.status({ wait: flags.wait }));
  if (flags.json) printJson([{ ...result, socket }]);
  else print(showStatus(result, socket));
}

export function addDaemonCommands(program: Command): void {
  const command = (name: string, description: string, example = name): Command =>
    withExample(program.command(name).description(description), example);
  withSourceOption(
    withDaemonOptions(command('start', 'run the daemon in the background', "start -cp 'target/classes:lib/*'")),
  ).action(start);
  withSourceOption(
    withDaemonOptions(
      command('serve', 'run the daemon in the foreground', 'serve -cp app.jar --loaded class-load.log'),
    ),
  ).action(serve);
  withSocketOptions(command('stop', 'end the daemon')).action(stop);
  withSocketOptions(command('status', 'describe the daemon and its world', 'status --wait'))
    .option('--wait', 'return once the daemon is up and has taken in all that is on disk now')
    .action(status);
}
