import { accessSync, constants, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { DEMAND_ALGORITHMS } from '../../protocol/answers.js';
import { badInput, causeOf } from '../../protocol/errors.js';
import { showNotices } from '../engines.js';
import { positiveInteger, type QueryFlags, withExample, withQueryOptions, worldOf } from '../options.js';
import { ProgressBar } from '../output/progress.js';
import { count, print, printJson, warn } from '../output/terminal.js';
import { sweepBudgets, type SweepPoint } from '../simulate/budget-sweep.js';
import { type PrivateDaemon, withPrivateDaemon } from '../simulate/private-daemon.js';
import { replay } from '../simulate/replay.js';
import { type Schedule, scheduleOf } from '../simulate/schedule.js';
import type { Simulation } from '../simulate/simulation.js';
import { showSummary } from '../simulate/summary-text.js';
import { summarise } from '../simulate/summary.js';

interface SimulateFlags extends QueryFlags {
  readonly loaded: string;
  readonly methods: string;
  readonly top?: number;
  readonly report?: string;
  readonly inlineDepth: number;
}

/** A terminal is slower than the replay, so the bar is drawn only this often. */
const REDRAW_MILLIS = 50;

/** As deep as HotSpot inlines by default. */
const MAX_INLINE_DEPTH = 15;

function depthOf(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= MAX_INLINE_DEPTH) return Number(text);
  throw new InvalidArgumentError(`Write a whole number from 0 to ${MAX_INLINE_DEPTH}.`);
}

function checkFlags({ socket, loaded, methods, report }: SimulateFlags): void {
  if (socket !== undefined) throw badInput('simulate starts a daemon of its own, so it takes no --socket');
  if (loaded === '-' && methods === '-') throw badInput('only one of --loaded and --methods can be standard input');
  if (report === undefined) return;
  // The user should not sit through a replay to learn this.
  writing(report, () => {
    const found = statSync(report, { throwIfNoEntry: false });
    if (found?.isDirectory()) throw new Error('is a folder, not a file');
    if ([loaded, methods].some((input) => resolve(input) === resolve(report)))
      throw new Error('it is one of the inputs');
    accessSync(found ? report : dirname(report), constants.W_OK);
  });
}

function writing(report: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw badInput(`${report}: cannot write the report: ${causeOf(error)}. Choose another place with --report.`);
  }
}

async function readSchedule({ loaded, methods, top }: SimulateFlags, jdk: string | undefined): Promise<Schedule> {
  const { readClassLoadLog } = await import('../../formats/class-load-log.js');
  const { readHotMethods } = await import('../../formats/hot-methods.js');
  const jdkHome = jdk === 'none' ? undefined : jdk;
  return scheduleOf(readClassLoadLog(loaded), readHotMethods(methods, { jdkHome }), top);
}

function progressOf(verb: string): (done: number, total: number, source?: string) => void {
  const bar = new ProgressBar(verb);
  let drawnAt = -Infinity;
  return (done, total, source = '') => {
    if (done < total && performance.now() - drawnAt < REDRAW_MILLIS) return;
    drawnAt = performance.now();
    bar.show({ source, done, total });
  };
}

function checkMatches({ missingClasses, unmatchedNames, analysis }: Simulation, flags: SimulateFlags): void {
  if (missingClasses.length > 0) {
    const amount = count(missingClasses.length, 'class is', 'classes are');
    warn(
      `${flags.loaded}: ${amount} not on the class path, and left out of the analysis. The first: ${missingClasses[0]}`,
    );
  }
  if (unmatchedNames.length === 0) return;
  const message = `${flags.methods}: ${count(unmatchedNames.length, 'name')} matched no loaded method. The first: ${unmatchedNames[0]}`;
  if (analysis.compilations.length === 0) throw badInput(message);
  warn(message);
}

async function run(
  daemon: PrivateDaemon,
  schedule: Schedule,
  flags: SimulateFlags,
): Promise<{ simulation: Simulation; sweep: SweepPoint[] }> {
  const { algorithm, budget, maxTargets, inlineDepth } = flags;
  await showNotices(daemon.client, true);
  await daemon.client.status({ wait: true });
  const showReplay = progressOf('Replaying');
  const onStep = (done: number, { loads, analysis }: Simulation): void => {
    const news = `${count(loads.length, 'class', 'classes')}, ${count(analysis.deoptimisations.length, 'deopt')}`;
    showReplay(done, schedule.steps.length, news);
  };
  const simulation = await replay(daemon, schedule, { algorithm, budget, maxTargets }, onStep, inlineDepth);
  checkMatches(simulation, flags);
  if (flags.report === undefined) return { simulation, sweep: [] };
  return { simulation, sweep: await sweepBudgets(daemon.client, simulation.analysis, progressOf('Trying budgets')) };
}

async function simulate(flags: SimulateFlags): Promise<void> {
  checkFlags(flags);
  const world = { ...(await worldOf({ ...flags, loaded: undefined })), loaded: [] };
  const schedule = await readSchedule(flags, world.jdk);
  const { simulation, sweep } = await withPrivateDaemon(world, (daemon) => run(daemon, schedule, flags));
  const { report } = flags;
  if (report !== undefined) {
    const { renderReport } = await import('../simulate/report/page.js');
    const page = renderReport(simulation, sweep);
    writing(report, () => writeFileSync(report, page));
  }
  const summary = summarise(simulation);
  if (flags.json) printJson([summary]);
  else print(showSummary(summary));
}

export function addSimulateCommand(program: Command): void {
  const command = program
    .command('simulate')
    .description('replay a class-load log and a hot-method list as a JIT would')
    .requiredOption('--methods <file>', 'a hot-method list, a compilation log or a profile; - is standard input')
    .option('--top <n>', 'take only the hottest n methods of the list', positiveInteger)
    .option('--inline-depth <n>', 'how many levels the inlining JIT goes down; 0 leaves it out', depthOf, 2)
    .option('--report <file>', 'also write a self-contained HTML page');
  for (const option of withQueryOptions(command).options) {
    if (option.long === '--socket') option.hideHelp();
    // A JIT needs guards, which the whole-program algorithms do not give.
    if (option.long === '--algorithm') option.choices(DEMAND_ALGORITHMS);
    if (option.long === '--class-path') option.makeOptionMandatory();
    if (option.long === '--loaded') option.makeOptionMandatory().description = 'the class-load log to replay';
  }
  withExample(command, 'simulate -cp app.jar --loaded loaded.log --methods compiled.log --report report.html').action(
    simulate,
  );
}
