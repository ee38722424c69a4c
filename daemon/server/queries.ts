import type { Answer } from '../../protocol/answers.js';
import { type Budget, DEFAULT_BUDGET } from '../../protocol/budget.js';
import { badInput, DevirtError } from '../../protocol/errors.js';
import type { Explanation } from '../../protocol/explanations.js';
import { parseName } from '../../protocol/names.js';
import type { Redundancy } from '../../protocol/redundancies.js';
import type { BatchParams, Params, PointsToOptions, QueryOptions } from '../../protocol/requests.js';
import { isWholeProgram } from '../../protocol/whole-program.js';
import { compareText } from '../demand/describe.js';
import type { Method } from '../demand/ladder.js';
import type { Question, Variable } from '../demand/question.js';
import { redundanciesIn } from '../demand/liveness/redundancies.js';
import type { Engine } from '../guards/engine.js';
import { Lookups } from '../program/lookups.js';
import type { MemberId } from '../program/symbols.js';
import type { Prepared } from './expressions.js';
import { inliner } from './inlining.js';
import { pointOf } from './points.js';
import { ALIASES, type BatchKind, CALLS, callsAt } from './questions.js';
import { Resolver } from './resolver.js';
import type { Job } from './scheduler.js';
import { sorted } from './sorting.js';

/** Takes each answer as it is ready. It returns a promise if the next one should wait for that. */
export type AnswerSink = (answer: Answer) => Promise<void> | undefined;

/** The engine, or a whole-program solution in its place. */
export type Answerer = Pick<Engine, 'recall' | 'ask'>;

/** Explanations are for people to read, and are sent in one reply. */
const MAX_EXPLAINED = 1000;
/** After that many, finding an inlining context no longer gives way, or a stream of loads could keep it from ending. */
const MAX_POLITE_ATTEMPTS = 50;
const NO_TIME: Budget = { micros: 0, steps: 0 };

function methodOf({ algorithm = 'auto', maxTargets = 1 }: QueryOptions): Method {
  // The answerer of a whole-program query has its algorithm built in.
  return { algorithm: isWholeProgram(algorithm) ? 'auto' : algorithm, maxTargets };
}

/** The query requests, as jobs. A single question's budget runs from the arrival of its request. */
export class Queries {
  private readonly resolver: Resolver;

  constructor(
    private readonly engine: Engine,
    private readonly answerer: Answerer = engine,
  ) {
    this.resolver = new Resolver(engine.world);
  }

  /** The answer to a request for one call, if the cache has it. */
  recall(params: BatchParams, arrivedAt: number): Answer | undefined {
    const question = this.soleCall(params);
    return question && this.answerer.recall(question, methodOf(params), params.budget ?? DEFAULT_BUDGET, arrivedAt);
  }

  /** Returns the names that matched nothing. */
  *batch(kind: BatchKind, params: BatchParams & Prepared, arrivedAt: number, sink: AnswerSink): Job<string[]> {
    const { engine, resolver } = this;
    const { names, budget = DEFAULT_BUDGET } = params;
    const method = methodOf(params);
    const deadline = arrivedAt + (params.deadlineMicros ?? Infinity) / 1000;
    const sole = kind === CALLS ? this.soleCall(params) : undefined;
    const soleAnswer =
      sole && (yield* this.answerer.ask(sole, method, within(budget, deadline - arrivedAt), arrivedAt));
    if (soleAnswer) {
      void sink(soleAnswer);
      return [];
    }
    const { wanted, unmatched } = yield* this.resolve(kind, params);
    const inline = inliner(engine.world, resolver, params);
    const waitCounts =
      kind === CALLS && !inline && !params.meanings && names.length === 1 && resolver.isExact(parseName(names[0]));
    const printed: { member: MemberId; offsets: Set<number> | undefined; name: string }[] = [];
    for (const [member, offsets] of wanted) {
      printed.push({ member, offsets, name: engine.world.symbols.printMember(member) });
      if (this.isTurnOver) yield;
    }
    for (const { member, offsets } of yield* sorted(printed, (a, b) => compareText(a.name, b.name), engine.turn)) {
      const questions =
        kind === CALLS && offsets
          ? callsAt(member, offsets)
          : kind.questions(engine.world, member, (offset) => offsets?.has(offset) ?? true);
      for (const plain of questions) {
        const question = inline ? yield* this.inlined(inline, plain) : plain;
        const now = performance.now();
        const answer = yield* this.answerer.ask(
          question,
          method,
          within(budget, deadline - now),
          waitCounts ? arrivedAt : now,
        );
        const pause = answer && sink(answer);
        if (pause || this.isTurnOver) yield pause;
      }
      if (this.isTurnOver) yield;
    }
    return unmatched;
  }

  /** `alias` or `points-to`. */
  *single(names: readonly string[], options: PointsToOptions & Prepared, arrivedAt: number): Job<Answer> {
    const [a, b]: Variable[] = names.map((name) => this.variable(name, options));
    const inline = inliner(this.engine.world, this.resolver, options);
    const at = options.at === undefined ? undefined : pointOf(this.engine.world, this.resolver, a, options.at);
    const plain: Question = b ? { kind: 'alias', a, b } : { kind: 'points-to', variable: a, at };
    const question = inline ? yield* this.inlined(inline, plain) : plain;
    // Searching for what a short name or an inlining context means is no part of the question.
    const startedAt =
      !inline && !options.meanings && at === undefined && names.every((name) => this.resolver.isExact(parseName(name)))
        ? arrivedAt
        : performance.now();
    const answer = yield* this.answerer.ask(question, methodOf(options), options.budget ?? DEFAULT_BUDGET, startedAt);
    if (!answer) throw new DevirtError('no-match', `${names.join(' or ')} was unloaded while the search ran`);
    return answer;
  }

  *why(params: Params<'why'> & Prepared): Job<Explanation<Answer>[]> {
    const { names, algorithm = 'auto', maxTargets = 1, budget = DEFAULT_BUDGET } = params;
    const { engine } = this;
    const inline = inliner(engine.world, this.resolver, params);
    const questions: Question[] = [];
    if (names.length === 2) {
      questions.push({ kind: 'alias', a: this.variable(names[0], params), b: this.variable(names[1], params) });
    } else {
      for (const [member, offsets] of (yield* this.resolve(CALLS, { names, meanings: params.meanings })).wanted) {
        questions.push(...CALLS.questions(engine.world, member, (offset) => offsets?.has(offset) ?? true));
        if (questions.length > MAX_EXPLAINED)
          throw badInput(`${names[0]} has over ${MAX_EXPLAINED} calls. Name a method, a line or a site.`);
      }
    }
    const explanations: Explanation<Answer>[] = [];
    for (const plain of questions) {
      const question = inline ? yield* this.inlined(inline, plain) : plain;
      const explanation = yield* engine.explain(question, { algorithm, maxTargets }, budget);
      if (explanation) explanations.push(explanation);
      if (this.isTurnOver) yield;
    }
    return explanations;
  }

  *flows(params: Params<'flows'> & Prepared): Job<Explanation<Answer>> {
    const { algorithm = 'auto', budget = DEFAULT_BUDGET } = params;
    const inline = inliner(this.engine.world, this.resolver, params);
    const plain: Question = { kind: 'points-to', variable: this.variable(params.variable, params) };
    const question = inline ? yield* this.inlined(inline, plain) : plain;
    const explanation = yield* this.engine.explain(question, { algorithm, maxTargets: 1 }, budget);
    if (!explanation) throw new DevirtError('no-match', `${params.variable} was unloaded while the search ran`);
    return explanation;
  }

  *redundancies({ names }: Params<'redundancies'>): Job<Redundancy[]> {
    const { engine } = this;
    const found: Redundancy[] = [];
    for (const member of (yield* this.resolve(ALIASES, { names, skipUnmatched: true })).wanted.keys()) {
      while (engine.isChanging) yield;
      const lookups = new Lookups(engine.world, { stalled: false, isDue: () => false });
      const [method, rival] = lookups.declared(member);
      if (method && !rival) found.push(...redundanciesIn(lookups, method));
      if (this.isTurnOver) yield;
    }
    return found;
  }

  /** Starts again if the world changes in one of its pauses, since it holds nodes and lists. */
  private *inlined(inline: (question: Question) => Generator<void, Question>, question: Question): Job<Question> {
    const { engine } = this;
    for (let attempt = 1; ; attempt++) {
      while (engine.isChanging) yield;
      const [work, { revision }] = [inline(question), engine.world];
      while (!engine.isChanging && engine.world.revision === revision) {
        const step = work.next();
        if (step.done) return step.value;
        if (attempt < MAX_POLITE_ATTEMPTS && this.isTurnOver) yield;
      }
    }
  }

  private variable(name: string, { meanings, at }: Prepared & Pick<PointsToOptions, 'at'>): Variable {
    const meaning = meanings?.get(name);
    if (!meaning || !('parts' in meaning)) return this.resolver.variable(name);
    const { symbols } = this.engine.world;
    const parts = meaning.parts.map(({ owner, selector, unit, nodes }) => {
      return { method: symbols.member(symbols.types.intern(owner), symbols.selectors.intern(selector)), unit, nodes };
    });
    if (at !== undefined && meaning.local !== undefined) return { method: parts[0].method, name: meaning.local };
    return { method: parts[0].method, expression: meaning.expression, parts };
  }

  private soleCall({ names, inlinedInto }: BatchParams): Question | undefined {
    const site = names.length === 1 && !inlinedInto?.length ? this.resolver.printedSite(names[0]) : undefined;
    return site && { kind: 'call', site };
  }

  private get isTurnOver(): boolean {
    return performance.now() >= this.engine.turn.endsAt;
  }

  /** For each method, the offsets that were named, or nothing if the whole method was. */
  private *resolve(
    kind: BatchKind,
    { names, skipUnmatched, meanings }: BatchParams & Prepared,
  ): Job<{ wanted: Map<MemberId, Set<number> | undefined>; unmatched: string[] }> {
    const wanted = new Map<MemberId, Set<number> | undefined>();
    const unmatched: string[] = [];
    const sitesOf = (text: string): readonly string[] => {
      const meaning = meanings?.get(text);
      if (!meaning || !('sites' in meaning)) return [text];
      if (meaning.sites.length === 0) unmatched.push(text);
      return meaning.sites;
    };
    for (const text of meanings ? names.flatMap(sitesOf) : names) {
      const name = parseName(text);
      let isMatched = false;
      for (const matches of this.resolver.matches(name, kind)) {
        for (const { method, offsets } of matches) {
          isMatched = true;
          const before = wanted.has(method.member) ? wanted.get(method.member) : new Set<number>();
          for (const offset of offsets ?? []) before?.add(offset);
          wanted.set(method.member, offsets && before);
        }
        if (this.isTurnOver) yield;
      }
      if (!isMatched && !skipUnmatched) throw this.resolver.noMatch(text, name, kind);
      if (!isMatched) unmatched.push(text);
      if (!isMatched && this.isTurnOver) yield;
    }
    return { wanted, unmatched };
  }
}

function within(budget: Budget, millisLeft: number): Budget {
  if (millisLeft <= 0) return NO_TIME;
  return millisLeft * 1000 < (budget.micros ?? Infinity) ? { ...budget, micros: millisLeft * 1000 } : budget;
}
