import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { badInput, DevirtError } from '../../protocol/errors.js';
import type { GuardLost, Stopped } from '../../protocol/events.js';
import type { LoadResult } from '../../protocol/requests.js';
import { connect } from '../client.js';
import { using } from '../engines.js';
import { repeated, type SocketFlags, socketOf, withExample, withSocketOptions } from '../options.js';
import { showLoss } from '../output/events.js';
import { LiveView } from '../output/live-view.js';
import { count, figure, print, printJson, warn } from '../output/terminal.js';

interface LoadFlags extends SocketFlags {
  readonly reflection?: readonly string[];
  readonly loader?: string;
  readonly dryRun?: boolean;
}

function isFile(argument: string): boolean {
  return /^[./]|\.(?:class|jar|war|jmod|zip)$/i.test(argument) || existsSync(argument);
}

function summaryOf(
  { revision, loaded, replaced, unloaded, touched, reproved, invalidated }: LoadResult,
  dryRun: boolean,
): string {
  const changes = Object.entries({ loaded, replaced, unloaded }).filter(([, amount]) => amount > 0);
  if (changes.length === 0) return `Nothing ${dryRun ? 'would change' : 'changed'}.`;
  const what = changes.map(([verb, amount]) => `${count(amount, 'file')} ${verb}`).join(', ');
  const guards = `${count(touched, 'guard')} touched, ${figure(reproved)} proved again, ${figure(invalidated.length)} broken`;
  return dryRun
    ? `With ${what}: ${guards}. This was a dry run, and nothing changed.`
    : `Revision ${revision}: ${what}; ${guards}.`;
}

function addLoadCommand(program: Command, name: 'load' | 'unload', description: string, ...examples: string[]): void {
  const command = program
    .command(name)
    .description(description)
    .argument('[classes...]', 'class files, jars, folders, or names such as com.acme.Cart and com.acme.*')
    .option('--reflection <file>', `${name} reflection metadata; may be repeated`, repeated)
    .option('--loader <name>', 'the files are further definitions, under this class loader, and replace nothing')
    .option('--dry-run', 'say what would break, and change nothing');
  withExample(withSocketOptions(command), ...examples).action(async (items: string[], flags: LoadFlags) => {
    const { reflection = [], loader, dryRun = false } = flags;
    if (items.length + reflection.length === 0)
      throw badInput(`name the classes or files to ${name}, as in: devirt ${examples[0]}`);
    const files = items.filter(isFile).map((path) => resolve(path));
    const params = {
      files,
      classes: items.filter((item) => !isFile(item)),
      reflection: reflection.map((path) => resolve(path)),
      loader,
      dryRun,
    };
    const result = await using(await connect({ socket: socketOf(flags) }), true, (client) => client[name](params));
    const { invalidated, ...totals } = result;
    if (flags.json) printJson([...invalidated, { ...totals, broken: invalidated.length, dryRun }]);
    else print([...invalidated.flatMap(showLoss), summaryOf(result, dryRun)]);
  });
}

async function watch(flags: SocketFlags & { readonly jvms?: boolean }): Promise<void> {
  const client = await connect({ socket: socketOf(flags) });
  const view = new LiveView();
  const show = (event: GuardLost): void => (flags.json ? printJson([event]) : view.lost(event));
  const ended = new Promise<Stopped | undefined>((resolve) => {
    client.on('stopped', resolve).on('closed', () => resolve(undefined));
  });
  client
    .on('invalidated', show)
    .on('evicted', show)
    .on('jvm', (activity) => (flags.json ? printJson([activity]) : view.took(activity)))
    .on('warning', ({ message }) => view.above(() => warn(message)));
  const { revision } = await client.subscribe({ jvms: !flags.json || flags.jvms });
  if (flags.json) printJson([{ event: 'subscribed' }]);
  else print([`Watching from revision ${revision}. Each answer that breaks will be shown here.`]);
  const stopped = await ended;
  view.close();
  if (!stopped)
    throw new DevirtError(
      'unavailable',
      'the connection to the daemon was lost, and every guard with it. See whether it still runs with: devirt status',
    );
  if (stopped.error)
    throw new DevirtError('unavailable', `the daemon gave up, which ends every guard: ${stopped.error.message}`);
  warn('the daemon has stopped, which ends every guard');
}

export function addLoadingCommands(program: Command): void {
  addLoadCommand(program, 'load', 'announce classes to the daemon', 'load plugin.jar', 'load --dry-run com.acme.Gift');
  addLoadCommand(program, 'unload', "take classes out of the daemon's world", 'unload com.acme.Gift');
  const command = program
    .command('watch')
    .description('print each cached answer that breaks, whoever asked for it, and show what a live JVM does')
    .option('--jvms', 'with --json, also print what the attached JVMs do');
  withExample(withSocketOptions(command), 'watch --json').action(watch);
}
