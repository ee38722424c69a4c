import { type AnalysisOptions, type AnalysisProgress, checkOptions, heapOf } from '../../protocol/whole-program.js';
import type { World } from '../program/world.js';
import { Calls } from './calls.js';
import { Constraints } from './constraints.js';
import type { Selection } from './contexts/selection.js';
import { EntryPoints, mainClass } from './entry-points.js';
import { Fields } from './fields.js';
import { Program } from './program.js';
import { selectContexts } from './selection/select.js';
import { Solution } from './solution.js';
import { Statements } from './statements.js';
import { unknownClasses } from './unknown-classes.js';

type OnProgress = (progress: AnalysisProgress) => void;

/**
 * Analyses the whole world. Without contexts this is Andersen's analysis, as `spec/andersen.lp` states it.
 * `onProgress` is called many times a second, and may throw to end the analysis.
 */
export function solve(world: World, options: AnalysisOptions, onProgress: OnProgress = () => undefined): Solution {
  checkOptions(options.algorithm, options);
  const program = new Program(world, () => onProgress({ methods: 0, round: 0, edges: 0 }));
  if (!options.select?.length) return fixedPoint(program, options, {}, onProgress);
  const startedAt = performance.now();
  const selection = preAnalyse(program, options, onProgress);
  const selectionMillis = Math.round(performance.now() - startedAt);
  return Object.assign(fixedPoint(program, options, selection, onProgress), { selectionMillis });
}

function preAnalyse(program: Program, options: AnalysisOptions, onProgress: OnProgress): Selection {
  let latest: AnalysisProgress = { methods: 0, round: 0, edges: 0 };
  const report = (progress = latest): void => onProgress({ ...(latest = progress), selecting: true });
  const insensitive: AnalysisOptions = { algorithm: 'andersen', heap: heapOf(options), main: options.main };
  return selectContexts(fixedPoint(program, insensitive, {}, report), options, report);
}

function fixedPoint(program: Program, options: AnalysisOptions, selection: Selection, report: OnProgress): Solution {
  let [added, round] = [0, 0];
  const main = options.main === undefined ? undefined : mainClass(program, options.main);
  const constraints: Constraints = new Constraints(program, options, selection, () =>
    report({ methods: frames.methodCount, methodContexts: frames.all.length, round, edges: flow.edgeCount }),
  );
  const { flow, frames, escapes, sources } = constraints;
  const fields = new Fields(constraints, options.algorithm === 'andersen-fb');
  const calls = new Calls(constraints, fields, options.callGraph !== 'hierarchy');
  const statements = new Statements(constraints, fields, calls);
  const entryPoints = main === undefined ? undefined : new EntryPoints(constraints, main);
  if (!entryPoints) {
    for (const type of unknownClasses(program)) sources.admit(type);
    for (const method of program.methods) frames.reach(method);
  }

  for (let hasNews = true; hasNews || !flow.isSettled; round++) {
    for (; added < frames.all.length; added++) {
      const frame = frames.all[added];
      statements.add(frame);
      if (!frame.previous) entryPoints?.follow(frame.method);
    }
    entryPoints?.finishRound();
    sources.settle();
    flow.propagate();
    escapes.notify();
    hasNews = flow.notify();
  }
  return new Solution(options, constraints, calls);
}
