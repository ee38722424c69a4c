import { type Algorithm, type Proof, RUNGS } from '../../protocol/answers.js';
import { AliasClient, CallClient, type Client, SetClient } from './clients.js';
import { isVirtualSite, nodesAt, operandsOf, type Question } from './question.js';
import { drain, RegularPT } from './regular.js';
import type { Search } from './search.js';

export interface Method {
  readonly algorithm: Algorithm;
  readonly maxTargets: number;
}

/** How far the ladder got. Its client holds what the last rung found. */
export interface Outcome {
  readonly client: CallClient | AliasClient | SetClient;
  readonly rung: Proof;
  readonly end: 'proved' | 'refuted' | 'unresolved' | 'budget';
}

/** Returns `false` if the budget ran out. */
type Rung = (search: Search, client: Client) => Generator<void, boolean>;

const SOLVERS: Readonly<Record<Proof, Rung>> = {
  hierarchy(search, client) {
    search.schedule({ run: () => client.consultHierarchy() });
    return drain(search);
  },
  regular: (search, client) => new RegularPT(search).solve(client),
};

/**
 * Climbs until a rung answers positively or the budget ends. It yields whenever its turn is over. Returns `undefined`
 * if what the question names does not exist.
 */
export function* climb(search: Search, question: Question, method: Method): Generator<void, Outcome | undefined> {
  const newClient = clientFactory(search, question, method.maxTargets);
  if (!newClient) return undefined;
  const highest = method.algorithm === 'auto' ? RUNGS.length - 1 : RUNGS.indexOf(method.algorithm);
  // Any set is a positive answer, so only the highest rung's is of interest.
  for (let level = question.kind === 'points-to' ? highest : 0; ; level++) {
    const rung = RUNGS[level];
    const client = newClient();
    search.reset();
    search.missing.clear();
    if (client instanceof CallClient && client.isUnresolved) return { client, rung, end: 'unresolved' };
    if (!(yield* SOLVERS[rung](search, client))) return { client, rung, end: 'budget' };
    if (client.isPositive) return { client, rung, end: 'proved' };
    if (level === highest || (client instanceof AliasClient && client.isTrivial))
      return { client, rung, end: 'refuted' };
  }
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
