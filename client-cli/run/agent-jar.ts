import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { badInput, causeOf, DevirtError } from '../../protocol/errors.js';
import { makeFolder } from '../../protocol/folders.js';
import {
  JAVAC_FLAGS,
  makeDraft,
  OLDEST_JAVA,
  planBuild,
  QUICK_START,
  toolEnvironment,
} from '../../protocol/jdk-tools.js';
import { homeOf, versionOf } from './java-command.js';

export interface Jars {
  /** For `-javaagent`. */
  readonly agent: string;
  /** The Java API, for a class path. */
  readonly client: string;
}

const SOURCES = fileURLToPath(new URL('../../../jvm-agent/src', import.meta.url));
const MANIFEST = 'Premain-Class: devirt.boot.Premain\nCan-Retransform-Classes: true\n';

/** The jars in the user's cache, which are built if this version is not there. `homes` are JDKs to try first. */
export function agentJars(homes: readonly (string | undefined)[] = []): Jars {
  const { sources, folder } = planBuild('agent', SOURCES, MANIFEST);
  const jars = jarsIn(folder);
  if (!Object.values(jars).every(fs.existsSync)) build(sources, folder, findCompiler(homes));
  return jars;
}

function jarsIn(folder: string): Jars {
  return { agent: join(folder, 'devirt-agent.jar'), client: join(folder, 'devirt-client.jar') };
}

function findCompiler(homes: readonly (string | undefined)[]): string {
  const canBuild = (home: string | undefined): home is string =>
    home !== undefined &&
    ['javac', 'jar'].every((tool) => fs.existsSync(join(home, 'bin', tool))) &&
    (versionOf(home) ?? OLDEST_JAVA) >= OLDEST_JAVA;
  const home = [...homes, process.env.JAVA_HOME || undefined, homeOf('javac')].find(canBuild);
  if (home !== undefined) return home;
  throw badInput(
    `the agent is compiled on first use, which needs the javac of a JDK ${OLDEST_JAVA} or later. Name one with --jdk or JAVA_HOME.`,
  );
}

/** Each jar appears whole, so any number of processes can do this at once. */
function build(sources: readonly string[], folder: string, home: string): void {
  const env = toolEnvironment();
  const cwd = makeDraft(folder);
  try {
    makeFolder(folder);
    const run = (tool: string, ...args: string[]): unknown =>
      execFileSync(join(home, 'bin', tool), [...QUICK_START.map((flag) => `-J${flag}`), ...args], {
        cwd,
        env,
        stdio: ['ignore', 'pipe', 'pipe'],
      });
    const [built, wanted] = [jarsIn(cwd), jarsIn(folder)];
    run('javac', ...JAVAC_FLAGS, '-d', 'private', ...sources);
    run('jar', '-cf', built.client, '-C', 'private', 'devirt/client', '-C', 'private', 'devirt/wire');
    // The JVM puts the jar on the class path, where only the entry must be found.
    fs.mkdirSync(join(cwd, 'devirt'));
    fs.renameSync(join(cwd, 'private/devirt/boot'), join(cwd, 'devirt/boot'));
    fs.rmSync(join(cwd, 'private/devirt/client'), { recursive: true });
    fs.writeFileSync(join(cwd, 'manifest'), MANIFEST);
    run('jar', '-cfm0', built.agent, 'manifest', 'devirt', 'private');
    fs.renameSync(built.client, wanted.client);
    fs.renameSync(built.agent, wanted.agent);
  } catch (error) {
    throw new DevirtError(
      'unavailable',
      `${folder}: cannot build the agent with the JDK in ${home}: ${causeOf(error)}`,
    );
  } finally {
    fs.rmSync(cwd, { recursive: true, force: true });
  }
}
