import type { AnyClient, Attempt, Outcome } from '../attempt.js';
import { AliasClient, CallClient, SetClient } from '../clients.js';
import { ContextPT } from '../context/context.js';
import { Inlining } from '../context/inlining.js';
import { refineTowards } from '../context/obstacles.js';
import { Refinement } from '../context/refinement.js';
import { RefinedRegularPT } from '../refined.js';
import { RegularPT } from '../regular.js';
import { drain } from '../search.js';
import { Boundary } from './boundary.js';
import { analyse, type Findings, GLANCE, THOROUGH } from './liveness.js';
import { areOneValue } from './seeds.js';

// Where `liveness` stands in the ladder: a glance before `context`, and a thorough analysis after it.

/** For the glance, with its boundary. They are not taken from the effort of `context`. */
const GLANCE_STEPS = 120;
/** The thorough analysis gets this much on top of the effort. */
const SHARE_OF_EFFORT = 1 / 4;
const MAX_STEPS = 3000;
/** Up to this effort, which is more than the default budget's, a question that has used it all gets only the glance. */
const SMALL_EFFORT = 1000;

/** Returns an outcome only if it proves something. */
export function* glance(attempt: Attempt, below: Outcome): Generator<void, Outcome | undefined> {
  const outcome = yield* climb(attempt, below, GLANCE, GLANCE_STEPS);
  return outcome?.end === 'proved' ? outcome : undefined;
}

/** For what the lower rungs have left open. Their answer stands unless this one finishes. */
export function* withLiveness(attempt: Attempt, below: Outcome, effort: number): Generator<void, Outcome> {
  const { search, question, method } = attempt;
  const { clock, lookups } = search;
  const isOutOfBudget = below.end === 'budget' || below.isCutShort === true;
  const { client } = below;
  if (client instanceof AliasClient && areOneValue(lookups.graph, client)) {
    // With more budget, the lower rungs might yet find that no object gets there.
    const gaveUpRefining = isOutOfBudget || below.gaveUpRefining;
    // Their client stays if its flows can be read, for they say which class has ended a `no-alias`.
    return {
      client: gaveUpRefining ? attempt.begin() : client,
      rung: 'liveness',
      end: 'proved',
      mustAlias: true,
      gaveUpRefining,
    };
  }
  if (isOutOfBudget || method.passes !== undefined) return below;
  const isTrivial = client instanceof AliasClient && client.isTrivial;
  const proof = isTrivial ? yield* glance(attempt, below) : undefined;
  if (proof) return proof;
  const isSpent = effort <= SMALL_EFFORT && question.kind !== 'points-to' && (isTrivial || below.gaveUpRefining);
  const steps = Math.max(GLANCE_STEPS, Math.min(MAX_STEPS, Math.ceil(effort * SHARE_OF_EFFORT)));
  const outcome = isSpent ? undefined : yield* climb(attempt, below, THOROUGH, steps);
  if (outcome && (outcome !== below || !isTrivial)) return outcome;
  const retrace = below.retrace ?? { ...method, algorithm: 'context' };
  return { ...below, gaveUpRefining: true, retrace, isCutShort: !isSpent && !outcome && clock.steps < clock.allowance };
}

/** Returns `below` if the order of statements adds nothing to it, and `undefined` if the steps or the budget ran out. */
function* climb(
  attempt: Attempt,
  below: Outcome,
  limits: typeof GLANCE,
  steps: number,
): Generator<void, Outcome | undefined> {
  const { search, question } = attempt;
  const { clock } = search;
  clock.allowance = clock.steps + steps;
  const findings = yield* analyse(search, question, limits);
  if (findings?.areOneObject) return { client: attempt.begin(), rung: 'liveness', end: 'proved', mustAlias: true };
  if (!findings?.pointees) return findings && below;
  const missingBelow = [...search.missing];
  const outcome = yield* crossBoundary(attempt, below, findings, findings.pointees, limits.isHasty);
  if (outcome?.end === 'proved' && !outcome.gaveUpRefining) return outcome;
  if (!outcome || limits.isHasty) search.missing.clear();
  for (const type of missingBelow) search.missing.add(type);
  return outcome;
}

/** Climbs the lower rungs again, for the tokens that the question's variables have come down to. */
function* crossBoundary(
  { search, begin, method, inlining }: Attempt,
  below: Outcome,
  { hasEnteredCallees }: Findings,
  pointees: NonNullable<Findings['pointees']>,
  isHasty: boolean,
): Generator<void, Outcome | undefined> {
  const isSet = below.client instanceof SetClient;
  let within = below.client instanceof SetClient ? below.client.objects : undefined;
  let client: AnyClient = below.client;
  const next = (): Boundary => new Boundary(search, (client = begin()), pointees, within);
  const outcome = (): Outcome => ({ client, rung: 'liveness', end: client.isPositive ? 'proved' : 'refuted' });

  if (client instanceof CallClient) {
    const boundary = next();
    search.schedule({ run: () => boundary.consultHierarchy() });
    if (!(yield* drain(search))) return undefined;
    if (client.isPositive) return outcome();
  }
  if (!(yield* new RegularPT(search, next()).solve())) return undefined;
  const regular = outcome();
  if (isHasty || (client.isPositive && !isSet)) return regular;
  // `context` can tell only two variables apart, and each has become several here.
  if (client instanceof AliasClient)
    return (yield* new RefinedRegularPT(search, next(), undefined).solve()) ? outcome() : undefined;

  if (client instanceof SetClient) within = client.objects;
  const frames = (hasEnteredCallees && Inlining.of(search)) || inlining;
  for (const refinement = new Refinement(search.lookups, isSet); ;) {
    const pass = new ContextPT(search, next(), refinement, frames);
    if (!(yield* pass.solve())) break;
    if (client.isPositive || !refineTowards(pass, client.obstacles)) return outcome();
  }
  const isCutShort = search.clock.steps < search.clock.allowance;
  return isSet
    ? { ...regular, gaveUpRefining: true, retrace: { ...method, algorithm: 'regular' }, isCutShort }
    : undefined;
}
