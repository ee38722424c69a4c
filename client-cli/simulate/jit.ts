import type { GuardLost } from '../../protocol/events.js';
import type { QueryOptions } from '../../protocol/requests.js';
import { type Client, connect } from '../client.js';
import { Inliner } from './inliner.js';
import { askAbout, askAgain, methodOf, questionOf, type SiteAnswer } from './questions.js';
import { groupBy } from './tally.js';

/** A compiled method, which is nothing but the answers that it was compiled with. */
export interface Code {
  readonly method: string;
  readonly listedAs: string;
  readonly answers: readonly SiteAnswer[];
  /** Those about the methods that were inlined into it, each in its context. */
  readonly inlined?: readonly SiteAnswer[];
}

export interface Deoptimisation {
  readonly at: number;
  readonly method: string;
  /** The guards that the method lost to one load. The first of them takes the blame. */
  readonly lost: readonly GuardLost[];
}

/** What a JIT has done so far. Times are on the clock that it was given. */
export interface JitRecord {
  readonly options: QueryOptions;
  /** The newest code of each method that has a question in it. */
  readonly code: Map<string, Code>;
  readonly compilations: { readonly at: number; readonly name: string; readonly isRecompilation: boolean }[];
  readonly deoptimisations: Deoptimisation[];
  /** One for each answer that the daemon had to search for. */
  readonly searches: { readonly micros: number; readonly isProof: boolean }[];
  cachedAnswers: number;
}

/**
 * A JIT without a code generator. It asks a method's questions, holds the guards of the answers, and throws the code
 * away before a load that breaks one completes. It does not know who loads classes, and loads may come at any time.
 */
export class Jit {
  readonly record: JitRecord;
  /** The method whose valid code depends on each guard. */
  private readonly holders = new Map<number, string>();
  /** Guards that the connection holds, and that perhaps no code depends on any longer. */
  private readonly surplus = new Set<number>();
  private readonly deoptimised = new Set<string>();
  /** While a method is being compiled, the guards lost meanwhile. Its first answers may be among them. */
  private lostMeanwhile: GuardLost[] | undefined;
  private readonly inliner: Inliner;
  private queue: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly client: Client,
    options: QueryOptions,
    private readonly now: () => number,
    inlineDepth: number,
  ) {
    this.inliner = new Inliner(client, options, inlineDepth);
    this.record = { options, code: new Map(), compilations: [], deoptimisations: [], searches: [], cachedAnswers: 0 };
  }

  /** Each JIT has a connection of its own, because guards belong to connections. */
  static async connect(socket: string, options: QueryOptions, now: () => number, inlineDepth = 0): Promise<Jit> {
    const client: Client = await connect({ socket, beforeLoadCompletes: (lost) => jit.deoptimise(lost) });
    const jit = new Jit(client, options, now, inlineDepth);
    return jit;
  }

  /** Compiles every method that the name matches, in place of any code it has. Returns whether there was one. */
  compile(name: string): Promise<boolean> {
    return this.inTurn(async () => {
      const answers = await askAbout(this.client, name, this.record.options);
      if (!answers) return false;
      this.note(name, answers, false);
      for (const [method, own] of groupBy(answers, methodOf))
        this.install({ method, listedAs: name, answers: own, inlined: await this.inliner.inlineInto(own) });
      return true;
    });
  }

  /** Compiles the methods that have lost their code. */
  async recompile(): Promise<void> {
    for (const method of [...this.deoptimised]) {
      await this.inTurn(async () => {
        const old = this.record.code.get(method);
        if (!old || !this.deoptimised.has(method)) return;
        const all = await askAgain(this.client, old, this.record.options);
        const answers = all.filter((answer) => methodOf(answer) === method);
        for (const guard of guardsOf(all)) this.surplus.add(guard);
        this.note(method, answers, true);
        this.install({ ...old, answers, inlined: await this.inliner.inlineInto(answers) });
      });
    }
  }

  /**
   * Has each answer name the rung that upholds it now. A guard that the hierarchy proved can outlive that proof
   * unannounced, because the daemon proves it again on a higher rung.
   */
  refreshProofs(isDoubtful: (code: Code) => boolean = () => true): Promise<void> {
    return this.inTurn(async () => {
      const { code, options } = this.record;
      // With no time to search, the daemon answers from its cache.
      const fromCache = { ...options, budget: { micros: 0 }, hold: false };
      for (const compiled of code.values()) {
        if (guardsOf(compiled.answers).length === 0 || !isDoubtful(compiled)) continue;
        const current = await askAgain(this.client, compiled, fromCache);
        const proofs = new Map(current.map((answer) => [questionOf(answer), answer.proof]));
        const answers = compiled.answers.map((answer) => {
          return answer.guard === undefined
            ? answer
            : { ...answer, proof: proofs.get(questionOf(answer)) ?? answer.proof };
        });
        code.set(compiled.method, { ...compiled, answers });
      }
    });
  }

  close(): void {
    this.client.close();
  }

  /**
   * Compilations go one at a time, and guards are released only between them. The daemon gives a repeated question
   * its old guard, so a release at any other time could give up one that new code has just come to depend on.
   */
  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.queue.then(async () => {
      const lost: GuardLost[] = (this.lostMeanwhile = []);
      const result = await work().finally(() => (this.lostMeanwhile = undefined));
      this.deoptimise(lost);
      const unused = [...this.surplus].filter((guard) => !this.holders.has(guard));
      this.surplus.clear();
      if (unused.length > 0) await this.client.release(unused);
      return result;
    });
    this.queue = done.catch(() => undefined);
    return done;
  }

  private deoptimise(lost: readonly GuardLost[]): void {
    for (const event of lost) this.lostMeanwhile?.push(event);
    for (const [method, own] of groupBy(lost, ({ guard }) => this.holders.get(guard))) {
      if (method === undefined) continue;
      this.discard(method);
      this.deoptimised.add(method);
      this.record.deoptimisations.push({ at: this.now(), method, lost: own });
    }
  }

  private install(code: Code): void {
    this.discard(code.method);
    this.deoptimised.delete(code.method);
    this.record.code.set(code.method, code);
    for (const guard of guardsIn(code)) this.holders.set(guard, code.method);
  }

  private discard(method: string): void {
    for (const guard of guardsIn(this.record.code.get(method))) {
      if (this.holders.delete(guard)) this.surplus.add(guard);
    }
  }

  private note(name: string, answers: readonly SiteAnswer[], isRecompilation: boolean): void {
    const { record } = this;
    record.compilations.push({ at: this.now(), name, isRecompilation });
    for (const { cached, micros, guard } of answers) {
      if (cached) record.cachedAnswers++;
      else record.searches.push({ micros, isProof: guard !== undefined });
    }
  }
}

function guardsOf(answers: readonly SiteAnswer[]): number[] {
  return answers.flatMap(({ guard }) => guard ?? []);
}

/** An inlining context ends in the compiled method, so no two methods share a guard. */
function guardsIn(code: Code | undefined): number[] {
  return guardsOf([...(code?.answers ?? []), ...(code?.inlined ?? [])]);
}

export function answersIn({ code }: JitRecord): SiteAnswer[] {
  return [...code.values()].flatMap(({ answers }) => answers);
}
