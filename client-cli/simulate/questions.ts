import type { AliasAnswer, Answer, CallAnswer } from '../../protocol/answers.js';
import { tryParseName } from '../../protocol/names.js';
import type { QueryOptions } from '../../protocol/requests.js';
import type { Client } from '../client.js';
import { splitPlace } from '../output/source-names.js';

// What a compiler asks about a method: each virtual call, and each pair of accesses to one field.

export type SiteAnswer = CallAnswer | AliasAnswer;

export function isCall(answer: Answer): answer is CallAnswer {
  return 'site' in answer;
}

/** Under `--max-targets`, a polymorphic call with a short, guarded list is inlined too. */
export function isDevirtualised(answer: SiteAnswer): boolean {
  return isCall(answer) && answer.guard !== undefined && answer.verdict !== 'unreached';
}

export function methodOf(answer: SiteAnswer): string {
  return splitPlace(isCall(answer) ? answer.site : answer.a)[0];
}

/** Equal for two answers to one question. */
export function questionOf(answer: SiteAnswer): string {
  return isCall(answer) ? answer.site : `${answer.a} ${answer.b}`;
}

/** The answers for all methods that `name` matches, or `undefined` if it matches none. */
export async function askAbout(client: Client, name: string, options: QueryOptions): Promise<SiteAnswer[] | undefined> {
  const batch = { ...options, skipUnmatched: true };
  const calls = await client.calls([name], batch);
  const pairs = await client.aliases([name], batch);
  const isUnmatched = calls.unmatched.length > 0 && pairs.unmatched.length > 0;
  return isUnmatched ? undefined : [...calls.answers, ...pairs.answers];
}

/**
 * The answers for one method that `listedAs` has matched before. A class file allows names that no request can spell,
 * and a site in the list stands for less than its method, so those are asked for as they were listed.
 */
export async function askAgain(
  client: Client,
  { method, listedAs }: { readonly method: string; readonly listedAs: string },
  options: QueryOptions,
): Promise<SiteAnswer[]> {
  const isSpellable = [method, listedAs].every((name) => tryParseName(name)?.kind === 'methods');
  const exact = isSpellable ? await askAbout(client, method, options) : undefined;
  return exact ?? (await askAbout(client, listedAs, options)) ?? [];
}
