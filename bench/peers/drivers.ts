// Runs each peer in a JVM of its own, through the drivers in java/.
import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { ROOT, scratchFolder } from '../folders.js';
import { start } from '../processes.js';
import type { Program } from '../programs.js';
import { jarsFor } from './maven.js';
import type { PeerRun } from './peer.js';
import { reflectionLogOf } from './reflection-log.js';
import { parseReport } from './report.js';
import { type Located, sitesFile } from './sites.js';

const JVM_OPTIONS = ['-Xmx8g', '-Xss16m'];
/** For each pom, its driver and that driver's own helpers. */
const SOURCES = {
  wala: ['WalaDriver', 'WalaDemand', 'WalaReflection'],
  soot: ['SparkDriver'],
  'tai-e': ['TaieDriver'],
} as const;

type Tool = keyof typeof SOURCES;

export interface Task {
  readonly program: Program;
  /** A peer that takes longer is ended, and its promise rejects. */
  readonly limitSeconds: number;
  readonly sites?: readonly Located[];
  /** By default the parallel one, which has the best throughput. */
  readonly collector?: 'Parallel' | 'Serial';
}

const built = new Map<Tool, Promise<string>>();

/** Returns the class path of the tool and its driver. */
async function build(tool: Tool, jdk: string): Promise<string> {
  const classes = scratchFolder();
  const classPath = [classes, ...(await jarsFor(tool))].join(delimiter);
  const sources = ['Report', 'Sites', ...SOURCES[tool]].map((name) => join(ROOT, 'bench/peers/java', `${name}.java`));
  const args = ['-proc:none', '-cp', classPath, '-d', classes, ...sources];
  await start(join(jdk, 'bin/javac'), args, { limitSeconds: 120 }).ended;
  return classPath;
}

async function run(tool: Tool, task: Task, ...settings: string[]): Promise<PeerRun> {
  const { program, limitSeconds, sites = [], collector = 'Parallel' } = task;
  const classPath = built.get(tool) ?? build(tool, program.jdk);
  built.set(tool, classPath);
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'sites.tsv'), sitesFile(sites));
  const driver = [SOURCES[tool][0], 'sites.tsv', program.classPath.join(delimiter), program.main];
  const args = [
    `-XX:+Use${collector}GC`,
    ...JVM_OPTIONS,
    '-cp',
    await classPath,
    ...driver,
    reflectionLogOf(program),
    ...settings,
  ];
  return parseReport(await start(join(program.jdk, 'bin/java'), args, { limitSeconds, cwd }).ended);
}

export function runWala(task: Task, mode: '0-1-cfa' | 'field-based' | 'tuned'): Promise<PeerRun> {
  return run('wala', task, mode);
}

export function runSpark(task: Task): Promise<PeerRun> {
  return run('soot', task);
}

/**
 * `options` are those of Tai-e's `pta`, such as `cs:2-obj` and `advanced:zipper`. Its `counts` are `callEdges`,
 * `polymorphicCalls` and `castsThatMayFail`.
 */
export function runTaie(task: Task, options: readonly string[] = ['cs:ci']): Promise<PeerRun> {
  return run('tai-e', task, options.join(';'));
}
