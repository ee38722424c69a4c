import type { NodeId } from '../../program/graph.js';
import type { Clock } from '../clock.js';
import type { Question } from '../question.js';
import type { Search } from '../search.js';
import { Analysis, type Scope } from './analysis.js';
import type { Work } from './facts.js';
import type { Pointees } from './pointees.js';
import { Seeds, soleMethodOf } from './seeds.js';

/** What the order of statements says about a question. */
export interface Findings {
  /** Both variables of a pair are the same single object. */
  readonly areOneObject: boolean;
  /** For each definition that the client asks for. Absent if the lower rungs know as much without them. */
  readonly pointees?: ReadonlyMap<NodeId, Pointees>;
  /** Some tokens may be of other activations than that of the question. */
  readonly hasEnteredCallees?: boolean;
}

type Limits = Omit<Scope, 'wantsIdentity'>;

/** Tests, private objects, and stores that come just before their loads. It follows no call for its result. */
export const GLANCE: Limits = { maxWriters: 16, maxCallees: 1, resultDepth: 0, isHasty: true };
export const THOROUGH: Limits = { maxWriters: 256, maxCallees: 4, resultDepth: 3, isHasty: false };

const NO_FINDINGS: Findings = { areOneObject: false };

/** Runs L-FCPA with the question's variables as its only uses. Returns `undefined` if the budget ran out first. */
export function* analyse(search: Search, question: Question, limits: Limits): Generator<void, Findings | undefined> {
  const { lookups, clock } = search;
  const method = soleMethodOf(lookups, question);
  if (!method) return NO_FINDINGS;
  const analysis = new Analysis(lookups, clock, method, { ...limits, wantsIdentity: question.kind === 'alias' });
  return yield* withinBudget(clock, findingsOf(analysis, question));
}

function* findingsOf(analysis: Analysis, question: Question): Work<Findings> {
  const seeds = new Seeds(analysis);
  if (!(yield* seeds.plant(question))) return NO_FINDINGS;
  yield* analysis.facts.solve();
  return {
    areOneObject: question.kind === 'alias' && seeds.areOneObject,
    pointees: analysis.gains.size > 0 ? seeds.pointees() : undefined,
    hasEnteredCallees: analysis.calls.hasEnteredAny,
  };
}

/** Gives way whenever the turn is over. Where a look-up stalls has no bearing on where the steps run out. */
function* withinBudget<T>(clock: Clock, work: Work<T>): Generator<void, T | undefined> {
  for (clock.stalled = false; ;) {
    const step = work.next();
    if (step.done) return step.value;
    if (!clock.stalled && clock.isOutOfSteps) return undefined;
    if (!clock.isDue()) continue;
    if (clock.isOutOfTime) return undefined;
    yield;
  }
}
