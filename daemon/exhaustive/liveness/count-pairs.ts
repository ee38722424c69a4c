import type { PairCountParams, PairCounts } from '../../../protocol/pair-counts.js';
import type { AnalysisProgress } from '../../../protocol/whole-program.js';
import { OBJECT } from '../../classfile/descriptors.js';
import { Clock } from '../../demand/clock.js';
import { Analysis, type Scope } from '../../demand/liveness/analysis.js';
import type { World } from '../../program/world.js';
import { mainClass, mainMethodsOf } from '../entry-points.js';
import { Program } from '../program.js';
import { censusOf } from './census.js';
import { Uses } from './uses.js';

const PAUSES_PER_REPORT = 1024;

/** All of the application that `main` calls. The JDK lies on the boundary, but for `Object`, whose constructor is empty. */
const WHOLE_PROGRAM: Scope = {
  maxWriters: 20_000,
  maxCallees: 64,
  resultDepth: Infinity,
  isHasty: false,
  wantsIdentity: false,
  follows: ({ definition }) => definition?.unit.fromJdk === false || definition?.unit.name === OBJECT,
};

/**
 * Runs the analysis of the `liveness` rung from a main method, with all of the program's uses as its seeds.
 * `onProgress` is called many times a second, and may throw to end it.
 */
export function countPairs(
  world: World,
  { main, liveness = true }: PairCountParams,
  onProgress: (progress: AnalysisProgress) => void = () => undefined,
): PairCounts {
  const startedAt = performance.now();
  const program = new Program(world);
  const [method] = mainMethodsOf(program, mainClass(program, main));
  const clock = new Clock({ endsAt: Infinity, dueAt: Infinity });
  const analysis = new Analysis(program.lookups, clock, method, WHOLE_PROGRAM);
  const uses = (analysis.observer = new Uses(analysis, liveness));
  const report = (): void =>
    onProgress({ methods: analysis.methodCount, methodContexts: uses.entries, round: 0, edges: clock.steps });
  uses.entered(analysis.root);
  const work = analysis.facts.solve();
  for (let pauses = 1; !work.next().done; pauses++) if (pauses % PAUSES_PER_REPORT === 0) report();
  const millis = Math.round(performance.now() - startedAt);
  const census = censusOf(analysis, uses, liveness, report);
  return { algorithm: 'liveness', liveness, main, ...census, steps: clock.steps, millis };
}
