import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';
import { devirtJson, environment, MAIN } from '../support/cli.js';
import { jdk, jdkTool } from '../support/java.js';
import { observed } from '../support/observed.js';
import { scratch } from '../support/scratch.js';

export const JAVA = join(jdk.home, 'bin/java');

const PROGRAMS = fileURLToPath(new URL('./programs', import.meta.url));
const sourcesIn = (folder: string) => readdirSync(join(PROGRAMS, folder)).map((name) => join(PROGRAMS, folder, name));

/** Builds the agent and the test programs. The classes of `programs/plugin` end up on no class path. */
export async function buildPrograms() {
  const [jars] = await devirtJson(['agent']);
  const [classes, plugins] = [join(scratch(), 'the classes'), scratch()];
  jdkTool('javac', ['-g', '-nowarn', '-cp', jars.client, '-d', classes, ...sourcesIn('app'), ...sourcesIn('plugin')]);
  mkdirSync(join(plugins, 'app'));
  for (const name of ['plugin', ...['Defined', 'Unnamed', 'Early', 'Stranger'].map((guest) => `app/${guest}.class`)])
    renameSync(join(classes, name), join(plugins, name));
  // JFR leaves its files behind in a JVM that is halted or killed.
  const options = [`-Dplugins=${plugins}`, `-Djava.io.tmpdir=${scratch()}`, '-cp', classes];
  return { ...(jars as { agent: string; client: string }), classes, options };
}

export type Programs = Awaited<ReturnType<typeof buildPrograms>>;

const leftovers: (() => unknown)[] = [];
afterAll(() => Promise.all(leftovers.splice(0).map((end) => end())));

/** Starts a command in a process group of its own, which is killed, at the latest, when the test file is done. */
export function start([command, ...args]: string[], { cwd = scratch(), env = {} } = {}) {
  const child = spawn(command, args, { cwd, env: { ...environment(), ...env }, detached: true });
  const { output, ended, printed, hasEnded } = observed(child, command);
  leftovers.push(() => hasEnded() || (process.kill(-child.pid!, 'SIGKILL'), ended));
  /** Gives `app.Servant` an order, and waits until it has been carried out. */
  const order = (line: string) => (child.stdin.write(`${line}\n`), printed(`${line}\n`));
  return { child, cwd, output, ended, printed, order };
}

/** Starts `devirt run` with a budget that does not depend on the machine. */
export function startRun(flags: string[], command: string[], options: Parameters<typeof start>[1] = {}) {
  const file = join(scratch(), 'summary.json');
  const own = ['--summary', file, '--budget', '300steps', ...flags];
  const running = start([process.execPath, MAIN, 'run', ...own, '--', ...command], options);
  const summary = () => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined);
  return { ...running, ended: running.ended.then((result) => ({ ...result, summary: summary() })) };
}
