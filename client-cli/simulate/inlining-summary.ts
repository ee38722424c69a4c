import type { QueryOptions } from '../../protocol/requests.js';
import type { Client } from '../client.js';
import { count } from '../output/terminal.js';
import type { JitRecord } from './jit.js';
import { askAbout, isCall, isDevirtualised, methodOf, questionOf, type SiteAnswer } from './questions.js';

/** What a JIT that inlines has asked about the inlined code, as that stands at the end. */
export interface InliningSummary {
  readonly depth: number;
  /** The inlined copies of methods that have a question in them. */
  readonly bodies: number;
  /** Those that are `gained` have no guard outside their context. */
  readonly calls: { readonly total: number; readonly devirtualised: number; readonly gained: number };
  readonly pairs: { readonly total: number; readonly toldApart: number; readonly gained: number };
  /** With those that the compiled methods' own guards caused. */
  readonly deoptimisations: number;
}

export async function summariseInlining(client: Client, record: JitRecord, depth: number): Promise<InliningSummary> {
  const answers = [...record.code.values()].flatMap(({ inlined = [] }) => inlined);
  const [calls, pairs] = [answers.filter(isCall), answers.filter((answer) => !isCall(answer))];
  const devirtualised = calls.filter(isDevirtualised);
  const toldApart = pairs.filter(({ verdict }) => verdict === 'no-alias');
  const open = await openInGeneral(client, [...devirtualised, ...toldApart], record.options);
  const gained = (proofs: readonly SiteAnswer[]): number =>
    proofs.filter((proof) => open.has(questionOf(proof))).length;
  return {
    depth,
    bodies: new Set(answers.map((answer) => [methodOf(answer), ...(answer.inlinedInto ?? [])].join(' '))).size,
    calls: { total: calls.length, devirtualised: devirtualised.length, gained: gained(devirtualised) },
    pairs: { total: pairs.length, toldApart: toldApart.length, gained: gained(toldApart) },
    deoptimisations: record.deoptimisations.length,
  };
}

/** The questions in these answers' methods that a search without a context finishes and does not prove. */
async function openInGeneral(
  client: Client,
  proofs: readonly SiteAnswer[],
  options: QueryOptions,
): Promise<Set<string>> {
  const open = new Set<string>();
  for (const method of new Set(proofs.map(methodOf))) {
    for (const answer of (await askAbout(client, method, { ...options, hold: false })) ?? []) {
      if (answer.guard === undefined && answer.reason !== 'budget') open.add(questionOf(answer));
    }
  }
  return open;
}

export function describeInlining({ depth, bodies, calls, pairs, deoptimisations }: InliningSummary): string[] {
  return [
    `Inlining to depth ${depth} adds ${count(bodies, 'body', 'bodies')}, with ${count(calls.total, 'call')} and ` +
      `${count(pairs.total, 'pair')}, and makes it ${count(deoptimisations, 'deoptimisation')}.`,
    `There, ${count(calls.gained, 'call')} and ${count(pairs.gained, 'pair')} are settled only by asking in the inlining context.`,
  ];
}
