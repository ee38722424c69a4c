import { type DEMAND_ALGORITHMS, RUNGS } from '../../protocol/answers.js';
import type { NodeId } from '../program/graph.js';
import { AliasClient, CallClient, SetClient } from './clients.js';
import { FullFS } from './full-fs/full-fs.js';
import { isVirtualSite, nodesAt, operandsOf, type Question } from './question.js';
import { nextToRefine, RefinedRegularPT } from './refined.js';
import { RegularPT } from './regular.js';
import { drain, type Search } from './search.js';

export interface Method {
  readonly algorithm: (typeof DEMAND_ALGORITHMS)[number];
  readonly maxTargets: number;
}

type AnyClient = CallClient | AliasClient | SetClient;

/** How far the ladder got. Its client holds what the last rung found. */
export interface Outcome {
  readonly client: AnyClient;
  readonly rung: Rung;
  readonly end: 'proved' | 'refuted' | 'unresolved' | 'budget';
  /** A points-to set from a lower rung, because the budget ended on the way to a smaller one. */
  readonly isCutShort?: boolean;
  /** Refinement did not finish. The search has gone on since the client found its objects, so their states are void. */
  readonly gaveUpRefining?: boolean;
}

type Rung = Exclude<Method['algorithm'], 'auto'>;

/** Starts a traversal afresh. */
type Begin = () => AnyClient;

/** `below` is the client that the rung below left unsatisfied. Returns `undefined` if the budget ran out. */
type Climb = (search: Search, begin: Begin, below: AnyClient) => Generator<void, AnyClient | undefined>;

/**
 * Refinement has no useful end on a call that is polymorphic through some shared container, and next to no proof on
 * real programs takes longer than this. Past it, the answer of the rung below stands.
 */
const MAX_REFINEMENT_STEPS = 5000;

const RUNG_SOLVERS: Readonly<Record<Rung, Climb>> = {
  *hierarchy(search, begin) {
    const client = begin();
    search.schedule({ run: () => client.consultHierarchy() });
    return (yield* drain(search)) ? client : undefined;
  },
  *regular(search, begin) {
    const client = begin();
    return (yield* new RegularPT(search, client).solve()) ? client : undefined;
  },
  /** The loop of the paper's Figure 6, whose first pass was the rung below. */
  *refined(search, begin, below) {
    search.clock.allowance = search.clock.steps + MAX_REFINEMENT_STEPS;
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
  *'full-fs'(search, begin) {
    const client = begin();
    client.start(new FullFS(search));
    return (yield* drain(search)) ? client : undefined;
  },
};

function rungsOf({ algorithm }: Method, { kind }: Question): readonly Rung[] {
  const rungs =
    algorithm === 'full-fs'
      ? (['hierarchy', algorithm] as const)
      : RUNGS.slice(0, algorithm === 'auto' ? undefined : RUNGS.indexOf(algorithm) + 1);
  return kind === 'points-to' && rungs.length > 1 ? rungs.slice(1) : rungs;
}

/**
 * Climbs until a rung answers positively or the budget ends. It yields whenever its turn is over. Returns `undefined`
 * if what the question names does not exist.
 */
export function* climb(search: Search, question: Question, method: Method): Generator<void, Outcome | undefined> {
  const newClient = clientFactory(search, question, method.maxTargets);
  if (!newClient) return undefined;
  const begin = (): AnyClient => {
    search.reset();
    search.missing.clear();
    return newClient();
  };
  let outcome: Outcome = { client: begin(), rung: 'hierarchy', end: 'unresolved' };
  if (search.clock.hasNoTime) return { ...outcome, end: 'budget' };
  if (outcome.client instanceof CallClient && outcome.client.isUnresolved) return outcome;
  for (const rung of rungsOf(method, question)) {
    const missingBelow = [...search.missing];
    const client = yield* RUNG_SOLVERS[rung](search, begin, outcome.client);
    if (!client && (search.clock.steps >= search.clock.allowance || outcome.end === 'proved')) {
      search.missing.clear();
      for (const type of missingBelow) search.missing.add(type);
      return { ...outcome, gaveUpRefining: true, isCutShort: search.clock.steps < search.clock.allowance };
    }
    if (!client) return { client: newClient(), rung, end: 'budget', gaveUpRefining: rung === 'refined' };
    outcome = { client, rung, end: client.isPositive ? 'proved' : 'refuted' };
    // Any points-to set is a positive answer, so for one the climb goes on.
    if (client instanceof SetClient) continue;
    if (client.isPositive || (client instanceof AliasClient && client.isTrivial)) break;
  }
  return outcome;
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
