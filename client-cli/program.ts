import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { causeOf, DevirtError, type ErrorCode, systemCode } from '../protocol/errors.js';
import { addCacheCommand } from './commands/cache.js';
import { addDaemonCommands } from './commands/daemon.js';
import { addDemoCommand } from './commands/demo.js';
import { addLoadingCommands } from './commands/loading.js';
import { addQueryCommands } from './commands/queries.js';
import { addRunCommands } from './commands/run.js';
import { addSimulateCommand } from './commands/simulate.js';
import { addWhyCommand } from './commands/why.js';
import { addWholeProgramCommands } from './commands/whole-program.js';
import { withExample } from './options.js';
import { reportError } from './output/terminal.js';

const enum Exit {
  Success,
  Failure,
  BadUsage,
}

const BAD_USAGE: readonly ErrorCode[] = ['bad-input', 'no-match', 'bad-request'];

/** `java`'s own spellings, which a parser would take for bundles of short options. */
const JAVA_SPELLINGS: readonly string[] = ['-cp', '-classpath', '--classpath'];

async function argumentsOf(given: string[]): Promise<string[]> {
  // The program's own arguments are for `java` to expand.
  const own = given[0] === 'run' ? given.indexOf('--') : -1;
  if (own >= 0) return [...(await argumentsOf(given.slice(0, own))), ...given.slice(own)];
  const hasFiles = given.some((argument) => argument.startsWith('@'));
  const expanded = hasFiles ? (await import('../formats/argfile.js')).expandArgFiles(given) : given;
  const end = expanded.includes('--') ? expanded.indexOf('--') : expanded.length;
  return expanded.map((argument, at) => (at < end && JAVA_SPELLINGS.includes(argument) ? '--class-path' : argument));
}

/** Ends each of the parser's complaints with what to do next. */
function pointToHelp(command: Command, prefix = ''): void {
  const path = prefix + command.name();
  command.showHelpAfterError(`Usage: ${path} ${command.usage()}\nFor options and an example, run: ${path} --help`);
  for (const subcommand of command.commands) pointToHelp(subcommand, `${path} `);
}

async function main(): Promise<Exit> {
  const { version, description } = JSON.parse(
    readFileSync(new URL('../../package.json', import.meta.url), 'utf8'),
  ) as Record<string, string>;
  const program = new Command('devirt').description(description).version(version).exitOverride();
  addDaemonCommands(program);
  addQueryCommands(program);
  addWhyCommand(program);
  addLoadingCommands(program);
  addWholeProgramCommands(program);
  addSimulateCommand(program);
  addRunCommands(program);
  addCacheCommand(program);
  addDemoCommand(program);
  withExample(program, 'demo', 'calls -cp app.jar Cart.total --budget 1s', 'calls --help');
  pointToHelp(program);
  try {
    await program.parseAsync(await argumentsOf(process.argv.slice(2)), { from: 'user' });
    return Exit.Success;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? Exit.Success : Exit.BadUsage;
    reportError(causeOf(error));
    return error instanceof DevirtError && BAD_USAGE.includes(error.code) ? Exit.BadUsage : Exit.Failure;
  }
}

// The reader has seen enough, as `head` does.
process.stdout.on('error', (error) => process.exit(systemCode(error) === 'EPIPE' ? Exit.Success : Exit.Failure));
// Nobody is reading the warnings, which is no reason to withhold the results.
process.stderr.on('error', () => undefined);
void main().then((exit) => (process.exitCode = exit));
