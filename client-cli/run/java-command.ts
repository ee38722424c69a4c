import { accessSync, constants, existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, delimiter, dirname, join, resolve } from 'node:path';
import type { Budget } from '../../protocol/budget.js';
import { badInput } from '../../protocol/errors.js';
import { OLDEST_JAVA } from '../../protocol/jdk-tools.js';
import type { QueryOptions } from '../../protocol/requests.js';

// How the agent gets into the user's command.

export interface Invocation {
  readonly command: readonly string[];
  readonly env: NodeJS.ProcessEnv;
}

export interface AgentSettings extends Pick<QueryOptions, 'algorithm' | 'budget' | 'maxTargets'> {
  readonly socket: string;
  /** The agent waits for the daemon for as long as this file exists. */
  readonly starting: string;
  readonly audit: boolean;
}

function executableOf(command: string): string | undefined {
  const folders = command.includes('/') ? ['.'] : (process.env.PATH?.split(delimiter) ?? []);
  return folders
    .map((folder) => resolve(folder, command))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK);
        return statSync(path).isFile();
      } catch {
        return false;
      }
    });
}

/** The folder above the `bin` that a command is in. */
export function homeOf(command: string): string | undefined {
  const path = executableOf(command);
  return path && dirname(dirname(realpathSync(path)));
}

/** Absent if the folder has no `release` file, as with a version manager's shim. */
export function versionOf(home: string | undefined): number | undefined {
  const release = home === undefined ? undefined : join(home, 'release');
  if (release === undefined || !existsSync(release)) return undefined;
  const match = /^JAVA_VERSION="?(?:1\.)?(\d+)/m.exec(readFileSync(release, 'utf8'));
  return match ? Number(match[1]) : undefined;
}

/** Programs that run the rest of their arguments, perhaps after some of their own. */
const WRAPPERS = ['env', 'nice', 'nohup', 'time', 'timeout', 'taskset', 'stdbuf', 'setsid', 'ionice', 'numactl'];

/** The position of the launcher, or -1 if the command starts Java in some other way. */
function launcherIn(command: readonly string[]): number {
  const at = command.findIndex((word) => basename(word) === 'java' && executableOf(word) !== undefined);
  return at === 0 || WRAPPERS.includes(basename(command[0])) ? at : -1;
}

/** Refuses a command that cannot work, and returns the home of its JDK if that can be told. */
export function checkCommand(command: readonly string[]): string | undefined {
  if (executableOf(command[0]) === undefined)
    throw badInput(`${command[0]}: no such command. Give its path, or put it on the PATH.`);
  const home = homeOf(command[Math.max(0, launcherIn(command))]);
  const version = versionOf(home);
  if (version !== undefined && version < OLDEST_JAVA)
    throw badInput(
      `${home}: this is Java ${version}, and the agent needs ${OLDEST_JAVA} or later. Run a later java, or record logs for devirt simulate.`,
    );
  return home;
}

function spell({ steps, micros }: Budget): string {
  return steps !== undefined ? `${steps}steps` : micros !== undefined ? `${micros}us` : 'none';
}

export function agentOption(
  jar: string,
  { socket, starting, audit, algorithm, budget, maxTargets }: AgentSettings,
): string {
  if (jar.includes('='))
    throw badInput(`${jar}: java takes no agent with = in its path. Choose another cache with XDG_CACHE_HOME.`);
  const values = { socket, run: starting, algorithm, budget: budget && spell(budget), 'max-targets': maxTargets };
  const options = Object.entries(values).flatMap(([name, value]) => {
    return value === undefined ? [] : `${name}=${String(value).replaceAll('%', '%25').replaceAll(',', '%2C')}`;
  });
  return `-javaagent:${jar}=${[...options, ...(audit ? ['audit'] : [])].join(',')}`;
}

/**
 * An argument reaches only the one JVM, and no child of it. A script gets the environment variable instead, which
 * every JVM below it picks up, and says so on standard error.
 */
export function withAgent(command: readonly string[], option: string): Invocation {
  const { env } = process;
  const at = launcherIn(command);
  if (at >= 0) return { command: command.toSpliced(at + 1, 0, option), env };
  if (versionOf(homeOf(command[0])) !== undefined) return { command: command.toSpliced(1, 0, `-J${option}`), env };
  const quoted = option.includes('"') ? `'${option}'` : `"${option}"`;
  return { command, env: { ...env, JAVA_TOOL_OPTIONS: `${quoted} ${env.JAVA_TOOL_OPTIONS ?? ''}`.trimEnd() } };
}
