import { RUNGS } from '../../protocol/answers.js';
import type { Budget } from '../../protocol/budget.js';
import type { NodeId } from '../program/graph.js';
import type { Declaration } from '../program/unit.js';
import type { AnyClient, Attempt, Method, Outcome, Rung } from './attempt.js';
import { AliasClient, CallClient, SetClient } from './clients.js';
import { ContextPT } from './context/context.js';
import { Inlining } from './context/inlining.js';
import { refineTowards } from './context/obstacles.js';
import { Refinement } from './context/refinement.js';
import { FullFS } from './full-fs/full-fs.js';
import { glance, withLiveness } from './liveness/rung.js';
import { type AbstractObject, mayBeSame } from './objects.js';
import { isVirtualSite, nodesAt, operandsOf, type Question } from './question.js';
import { nextToRefine, RefinedRegularPT } from './refined.js';
import { RegularPT } from './regular.js';
import { drain, type Search } from './search.js';

export type { Method, Outcome } from './attempt.js';

type LowerRung = Exclude<Rung, 'liveness'>;

/** `below` is the client that the rung below left unsatisfied. Returns `undefined` if the budget ran out. */
type Climb = (attempt: Attempt, below: AnyClient) => Generator<void, AnyClient | undefined>;

// Refinement has no useful end on a call that is polymorphic through some shared container, and a client is better
// served by hearing so at once. So the rungs above `regular` stop by themselves, and the answer below them stands.

/** For `refined` as the top rung, and for points-to sets. Next to no proof on real programs takes longer. */
const MAX_REFINEMENT_STEPS = 5000;
/** For `refined` on the way to `context`, which finds nearly all of its longer proofs in fewer steps. */
const PASSING_REFINEMENT_STEPS = 100;
const MAX_EFFORT = 16_000;
const MICROS_PER_STEP = 3;

/**
 * The steps that a climb to `context` may take beyond `regular`. A smaller effort only ends the same search sooner.
 * It follows from the budget and not from the clock, so that the answer does not depend on the machine.
 */
function effortFor({ micros = Infinity }: Budget): number {
  return Math.min(MAX_EFFORT, Math.ceil(micros / MICROS_PER_STEP));
}

/** About how many steps a question can take. */
export function stepsIn({ micros = Infinity, steps = Infinity }: Budget): number {
  return Math.min(steps, Math.ceil(micros / MICROS_PER_STEP));
}

/** For proving an answer again: twice the most that its question could have spent. */
export function renewedEffort(budget: Budget, proof: string | undefined): number {
  const effort = Math.min(MAX_EFFORT, 2 * Math.max(stepsIn(budget), PASSING_REFINEMENT_STEPS));
  // That rung's share follows from the question's effort, which a budget in steps does not lower.
  return proof === 'liveness' ? Math.max(effort, effortFor(budget)) : effort;
}

const RUNG_SOLVERS: Readonly<Record<LowerRung, Climb>> = {
  *hierarchy({ search, begin }) {
    const client = begin();
    search.schedule({ run: () => client.consultHierarchy() });
    return (yield* drain(search)) ? client : undefined;
  },
  *regular({ search, begin }) {
    const client = begin();
    return (yield* new RegularPT(search, client).solve()) ? client : undefined;
  },
  /** The loop of the paper's Figure 6, whose first pass was the rung below. */
  *refined({ search, begin }, below) {
    // No points-to set is small enough to stop at, so for one everything is refined at once.
    const toRefine = below instanceof SetClient ? undefined : new Set<NodeId>();
    for (let client = below; ;) {
      if (toRefine) {
        const next = nextToRefine(search, client.obstacles, toRefine);
        const mayBePrivate = client === below && client instanceof AliasClient && client.restsOnEscape;
        if (next.length === 0 && !mayBePrivate) return client;
        for (const node of next) toRefine.add(node);
      }
      client = begin();
      if (!(yield* new RefinedRegularPT(search, client, toRefine).solve())) return undefined;
      if (client.isPositive) return client;
    }
  },
  *context(attempt, below) {
    const { search, question, method, inlining, begin } = attempt;
    if (question.inlinedInto && !(yield* inlining.resolve(methodsOf(search, question)))) return undefined;
    const refinement = new Refinement(search.lookups, below instanceof SetClient);
    const isPossible = below instanceof SetClient ? allowedIn(search, below) : undefined;
    for (;;) {
      const client = begin();
      const pass = new ContextPT(search, client, refinement, inlining, isPossible);
      if (!(yield* pass.solve())) return undefined;
      if (client.isPositive || ++attempt.passes === method.passes || !refineTowards(pass, client.obstacles))
        return client;
    }
  },
  *'full-fs'({ search, begin }) {
    const client = begin();
    client.start(new FullFS(search));
    return (yield* drain(search)) ? client : undefined;
  },
};

const LOWER_RUNGS = RUNGS.filter((rung) => rung !== 'liveness');

function reachesLiveness(algorithm: Method['algorithm']): algorithm is 'auto' | 'liveness' {
  return algorithm === 'auto' || algorithm === 'liveness';
}

function rungsOf({ algorithm }: Method, { kind }: Question): readonly LowerRung[] {
  const rungs =
    algorithm === 'full-fs'
      ? (['hierarchy', algorithm] as const)
      : reachesLiveness(algorithm)
        ? LOWER_RUNGS
        : LOWER_RUNGS.slice(0, LOWER_RUNGS.indexOf(algorithm) + 1);
  return kind === 'points-to' && rungs.length > 1 ? rungs.slice(1) : rungs;
}

/**
 * Climbs until a rung answers positively or the budget ends. It yields whenever its turn is over. Returns `undefined`
 * if what the question names does not exist.
 */
export function* climb(
  search: Search,
  question: Question,
  method: Method,
  budget: Budget = {},
): Generator<void, Outcome | undefined> {
  const { clock } = search;
  const newClient = clientFactory(search, question, method.maxTargets);
  const inlining = Inlining.of(search, question.inlinedInto);
  if (!newClient || !inlining) return undefined;
  const begin = (): AnyClient => {
    search.reset();
    search.missing.clear();
    return newClient();
  };
  let outcome: Outcome = { client: begin(), rung: 'hierarchy', end: 'unresolved' };
  if (clock.hasNoTime) return { ...outcome, end: 'budget' };
  if (outcome.client instanceof CallClient && outcome.client.isUnresolved) return outcome;
  const attempt: Attempt = { search, question, method, inlining, begin, passes: 0 };
  const rungs = rungsOf(method, question);
  const effort = rungs.at(-1) === 'context' ? (method.effort ?? effortFor(budget)) : undefined;
  const isFlowSensitive = reachesLiveness(method.algorithm);
  let limit = Infinity;
  for (const rung of rungs) {
    // `context` uses up its effort on most of the calls that it gets, so the cheap part of `liveness` goes first.
    if (rung === 'context' && isFlowSensitive && question.kind !== 'points-to') {
      const before = clock.steps;
      const proof = yield* glance(attempt, outcome);
      if (proof) return proof;
      limit += clock.steps - before;
    }
    if (rung === 'refined') {
      const isPassing = effort !== undefined && question.kind !== 'points-to';
      limit = clock.steps + (effort ?? Infinity);
      clock.allowance = Math.min(limit, clock.steps + (isPassing ? PASSING_REFINEMENT_STEPS : MAX_REFINEMENT_STEPS));
    } else clock.allowance = limit;
    const missingBelow = search.missing.size > 0 ? [...search.missing] : [];
    const client = yield* RUNG_SOLVERS[rung](attempt, outcome.client);
    if (client) {
      outcome = { client, rung, end: client.isPositive ? 'proved' : 'refuted' };
      // Any points-to set is a positive answer, so for one the climb goes on.
      if (client instanceof SetClient) continue;
      if (client.isPositive || (client instanceof AliasClient && client.isTrivial)) break;
      continue;
    }
    const isCutShort = clock.steps < clock.allowance;
    const retrace: Method =
      attempt.passes > 0 ? { ...method, passes: attempt.passes } : { ...method, algorithm: 'regular' };
    if (isCutShort && outcome.end !== 'proved') {
      const gaveUpRefining = limit !== Infinity || rung === 'refined';
      outcome = { client: newClient(), rung, end: 'budget', gaveUpRefining, retrace };
      break;
    }
    search.missing.clear();
    for (const type of missingBelow) search.missing.add(type);
    outcome = { ...outcome, gaveUpRefining: true, retrace, isCutShort };
    if (isCutShort || clock.steps >= limit) break;
  }
  const isSettled = outcome.end === 'proved' && question.kind !== 'points-to';
  return isFlowSensitive && !isSettled ? yield* withLiveness(attempt, outcome, effort ?? 0) : outcome;
}

/** Two sound sets can each lack an allocation that the other has, and then it is in neither. */
function allowedIn({ lookups }: Search, { objects }: SetClient): (allocation: AbstractObject) => boolean {
  const nodes = new Set(objects.flatMap(({ node, unknown }) => (unknown ? [] : node)));
  const unknowns = objects.filter(({ unknown }) => unknown);
  return (allocation) => nodes.has(allocation.node) || unknowns.some((other) => mayBeSame(lookups, allocation, other));
}

/** The definitions of the methods that a question is about. */
function methodsOf({ lookups }: Search, question: Question): Declaration[] {
  const places =
    question.kind === 'call'
      ? [question.site]
      : question.kind === 'alias'
        ? [question.a, question.b]
        : [question.variable];
  return places.flatMap(({ method }) => lookups.declared(method));
}

function clientFactory(search: Search, question: Question, maxTargets: number): (() => Outcome['client']) | undefined {
  const { lookups } = search;
  if (question.kind === 'call') {
    const calls = nodesAt(lookups, question.site, isVirtualSite);
    return calls.length > 0 ? () => new CallClient(search, calls, maxTargets) : undefined;
  }
  if (question.kind === 'alias') {
    const [a, b] = [operandsOf(lookups, question.a), operandsOf(lookups, question.b)];
    return a.length > 0 && b.length > 0 ? () => new AliasClient(search, [a, b]) : undefined;
  }
  const operands = operandsOf(lookups, question.variable);
  return operands.length > 0 ? () => new SetClient(search, operands) : undefined;
}
