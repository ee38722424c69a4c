import { resolve } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { type Algorithm, ALGORITHMS } from '../protocol/answers.js';
import { type Budget, parseBudget, parseDuration } from '../protocol/budget.js';
import { causeOf } from '../protocol/errors.js';
import { defaultSocket, defaultStore } from '../protocol/places.js';
import type { WholeProgramOptions } from '../protocol/whole-program.js';
import { type DaemonOptions, DEFAULT_DAEMON_OPTIONS, type WorldOptions } from '../protocol/world-options.js';

// The options that several commands share.

export interface SocketFlags {
  readonly socket?: string;
  readonly json?: boolean;
}

export interface WorldFlags extends SocketFlags {
  readonly classPath?: string;
  readonly jdk?: string;
  readonly loaded?: string;
  readonly reflection?: readonly string[];
  readonly library?: readonly string[];
  readonly store?: string;
  readonly sourcePath?: readonly string[];
}

export interface DaemonFlags extends WorldFlags {
  readonly cacheSize?: number;
  readonly holderTimeout?: number;
  readonly settle?: number;
}

export interface QueryFlags extends WorldFlags, WholeProgramOptions {
  readonly algorithm: Algorithm;
  readonly budget: Budget;
  readonly maxTargets: number;
}

function parsedBy<T>(parse: (text: string) => T): (text: string) => T {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw new InvalidArgumentError(causeOf(error));
    }
  };
}

export function positiveInteger(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('Write a whole number from 1 up.');
  return Number(text);
}

export function size(text: string): number {
  const match = /^(\d+(?:\.\d+)?) ?([kmg])i?b?$/i.exec(text);
  if (!match) throw new InvalidArgumentError('Write a size such as 512k, 256m or 1g.');
  return Math.round(Number(match[1]) * 1024 ** ('kmg'.indexOf(match[2].toLowerCase()) + 1));
}

export function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

const millis = parsedBy((text) => Math.min(parseDuration(text) / 1000, 2 ** 31 - 1));

export function withSocketOptions(command: Command): Command {
  return command
    .option('--socket <path>', "the daemon's socket (default: one for this user and working folder)")
    .option('--json', 'print one JSON object a line');
}

export function withWorldOptions(command: Command): Command {
  return withSocketOptions(command)
    .option('--class-path <path>', 'folders, jars and dir/*, as for java; also -cp')
    .option('--jdk <home>', 'the JDK, or none (default: JAVA_HOME, then the java on PATH)')
    .option('--loaded <file>', 'count only the classes in this class-load log as loaded')
    .option('--reflection <file>', 'members that are reached by reflection; may be repeated', repeated)
    .option(
      '--library <pattern>',
      'expose the public API of these classes, such as com.acme.*; may be repeated',
      repeated,
    )
    .option('--store <file>', "the SQLite database (default: in the user's cache folder)");
}

export function withDaemonOptions(command: Command): Command {
  return withWorldOptions(command)
    .option('--cache-size <size>', 'memory for cached answers (default: 256m)', size)
    .option('--holder-timeout <time>', 'how long a load waits for a holder before cutting it off (default: 5s)', millis)
    .option('--settle <time>', 'how long to wait for a build to put back what it has cleaned (default: 5s)', millis);
}

export function withQueryOptions(command: Command, defaultBudget = '2ms'): Command {
  const budget = new Option('--budget <limit>', 'for each question: 1s, 2ms, 500us, 50steps or none');
  return withWorldOptions(command)
    .addOption(new Option('--algorithm <name>', 'the highest rung to climb to').choices(ALGORITHMS).default('auto'))
    .addOption(budget.argParser(parsedBy(parseBudget)).default(parseBudget(defaultBudget), defaultBudget))
    .option('--max-targets <n>', 'list the targets of calls that have up to this many', positiveInteger, 1);
}

export function withExample(command: Command, ...examples: string[]): Command {
  return command.addHelpText('after', `\nExample:\n${examples.map((example) => `  devirt ${example}`).join('\n')}`);
}

export function socketOf({ socket }: SocketFlags): string {
  return socket === undefined ? defaultSocket() : resolve(socket);
}

export async function worldOf(flags: WorldFlags): Promise<WorldOptions> {
  const { classPath, jdk, loaded, reflection = [], library = [], store } = flags;
  const loads =
    loaded === undefined ? undefined : (await import('../formats/class-load-log.js')).readClassLoadLog(loaded);
  return {
    classPath,
    cwd: process.cwd(),
    jdk: jdk === undefined || jdk === 'none' ? jdk : resolve(jdk),
    loaded: loads?.map(({ name }) => name),
    reflection: reflection.map((path) => resolve(path)),
    libraries: library,
    store: store === undefined ? defaultStore() : resolve(store),
    sourcePath: flags.sourcePath,
  };
}

export function daemonOptionsOf({ cacheSize, holderTimeout, settle }: DaemonFlags): DaemonOptions {
  return {
    cacheBytes: cacheSize ?? DEFAULT_DAEMON_OPTIONS.cacheBytes,
    holderTimeoutMillis: holderTimeout ?? DEFAULT_DAEMON_OPTIONS.holderTimeoutMillis,
    settleMillis: settle ?? DEFAULT_DAEMON_OPTIONS.settleMillis,
  };
}
