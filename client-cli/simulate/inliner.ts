import { DevirtError } from '../../protocol/errors.js';
import type { QueryOptions } from '../../protocol/requests.js';
import type { Client } from '../client.js';
import { askAbout, isCall, methodOf, type SiteAnswer } from './questions.js';

/** A compiler stops inlining once a method has grown too large. */
const MAX_BODIES = 16;

/** Asks about the methods that a compiler would inline, each in the context that it is inlined into. */
export class Inliner {
  /** Methods that have nothing to ask about. */
  private readonly plain = new Set<string>();

  constructor(
    private readonly client: Client,
    private readonly options: QueryOptions,
    private readonly depth: number,
  ) {}

  /** Inlines the targets of the devirtualised calls among a method's answers, and theirs in turn, outermost first. */
  async inlineInto(own: readonly SiteAnswer[]): Promise<SiteAnswer[]> {
    const answers = [...own];
    let bodies = 0;
    for (const answer of answers) {
      if (!isCall(answer) || answer.guard === undefined) continue;
      const inlinedInto = [answer.site, ...(answer.inlinedInto ?? [])];
      if (inlinedInto.length > this.depth) continue;
      for (const { method } of answer.targets ?? []) {
        const isRecursive = inlinedInto.some((site) => site.startsWith(`${method}@`));
        if (bodies === MAX_BODIES || isRecursive || this.plain.has(method)) continue;
        const body = await this.ask(method, inlinedInto);
        if (body.length > 0) bodies++;
        for (const inner of body) answers.push(inner);
      }
    }
    return answers.slice(own.length);
  }

  private async ask(method: string, inlinedInto: readonly string[]): Promise<SiteAnswer[]> {
    try {
      const answers = (await askAbout(this.client, method, { ...this.options, inlinedInto })) ?? [];
      if (answers.length === 0) this.plain.add(method);
      return answers.filter((answer) => methodOf(answer) === method);
    } catch (error) {
      // A class file allows names that no request can spell, and a class can be replaced between two requests.
      if (error instanceof DevirtError && (error.code === 'bad-input' || error.code === 'no-match')) return [];
      throw error;
    }
  }
}
