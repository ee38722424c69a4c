import type { Answer } from '../../protocol/answers.js';
import type { Budget } from '../../protocol/budget.js';
import type { Evicted, Invalidated } from '../../protocol/events.js';
import type { Explanation } from '../../protocol/explanations.js';
import type { Turn } from '../demand/clock.js';
import { describe, present, printVariable } from '../demand/describe.js';
import { explain } from '../demand/explain.js';
import { climb, type Method, type Outcome } from '../demand/ladder.js';
import type { Question } from '../demand/question.js';
import { Search } from '../demand/search.js';
import type { Change, Effects, World } from '../program/world.js';
import { Blamer } from './blame.js';
import { AnswerCache, type Entry } from './cache.js';
import { implies, saysTheSame, subjectOf } from './claims.js';

export interface Review {
  /** The guards whose record the change touched. Each was proved again or announced. */
  readonly touched: number;
  readonly reproved: number;
  readonly invalidated: readonly Invalidated[];
}

/** A search that grew past this many items gives its memory back instead of waiting to be used again. */
const MAX_IDLE_SEARCH = 100_000;

/**
 * Proving again gets more room than the question had. It may have to read what the change made cold, and giving up
 * would cost the client a recompilation.
 */
function allowanceFor({ micros, steps }: Budget): Budget {
  return {
    micros: micros === undefined ? undefined : Math.max(micros * 4, 50_000),
    steps: steps === undefined ? undefined : Math.max(steps * 4, 20_000),
  };
}

export function callKey(site: string, { algorithm, maxTargets }: Method): string {
  return `${algorithm} ${maxTargets} ${site}`;
}

/**
 * Answers questions, keeps each answer with what its search looked up, and finds those that a change breaks. Its
 * generators yield whenever `turn` is over, and any of them can be interleaved, except that changes go one at a time.
 */
export class Engine {
  readonly turn: Turn = { endsAt: Infinity };
  readonly cache: AnswerCache;
  onEvicted: (event: Evicted) => void = () => undefined;
  private readonly idle: Search[] = [];
  private readonly running = new Set<Search>();
  private lastGuard = 0;

  constructor(
    readonly world: World,
    cacheBytes: number,
  ) {
    this.cache = new AnswerCache(cacheBytes);
  }

  /** Returns `undefined` if what the question names does not exist. The budget runs from `startedAt`. */
  *ask(question: Question, method: Method, budget: Budget, startedAt: number): Generator<void, Answer | undefined> {
    const key = this.keyOf(question, method);
    const cached = this.recall(key, budget, startedAt);
    if (cached) return cached;
    const search = this.acquire();
    try {
      const outcome = yield* this.solve(search, question, method, budget, startedAt);
      if (!outcome) return undefined;
      let answer = describe(search, question, outcome);
      if (outcome.end !== 'budget') {
        if (outcome.end === 'proved') answer = { ...answer, guard: ++this.lastGuard };
        this.keep(
          { key, question, method, budget, answer, dependencies: search.lookups.record() },
          !outcome.isCutShort,
        );
      }
      return { ...answer, micros: microsSince(startedAt) };
    } finally {
      this.release(search);
    }
  }

  /** Searches afresh, since the cache keeps no flows. */
  *explain(question: Question, method: Method, budget: Budget): Generator<void, Explanation | undefined> {
    const search = this.acquire();
    try {
      const startedAt = performance.now();
      const first = yield* this.solve(search, question, method, budget, startedAt);
      const outcome = yield* this.traced(search, question, method, budget, first);
      const answer = outcome && describe(search, question, outcome);
      if (!outcome || !answer || 'variable' in answer) return undefined;
      return { answer: { ...answer, micros: microsSince(startedAt) }, ...explain(search, outcome) };
    } finally {
      this.release(search);
    }
  }

  /** A step budget gives the same answer whatever was asked before, so it gets none that took more steps. */
  recall(key: string, budget: Budget, startedAt: number): Answer | undefined {
    const entry = this.cache.find(key);
    if (!entry || entry.answer.steps > (budget.steps ?? Infinity)) return undefined;
    return { ...entry.answer, micros: microsSince(startedAt), cached: true };
  }

  /** Makes the change at once, and then goes through the answers that it touched. */
  *apply(change: Change): Generator<void, Review> {
    const effects = this.change(change);
    const touched = this.touchedBy(effects);
    // Questions that come in meanwhile must not get these answers.
    for (const entry of touched) this.cache.withhold(entry);
    const guards = touched.filter(({ answer }) => answer.guard !== undefined);
    for (const entry of touched) if (entry.answer.guard === undefined) this.cache.remove(entry);
    const invalidated: Invalidated[] = [];
    for (const entry of guards) {
      const event = this.cache.has(entry) ? yield* this.review(entry, effects, true) : undefined;
      if (event) invalidated.push(event);
      if (performance.now() >= this.turn.endsAt) yield;
    }
    return { touched: guards.length, reproved: guards.length - invalidated.length, invalidated };
  }

  /** What the change would break. It does not yield, since no question may see a world that is only supposed. */
  preview(change: Change): Review {
    const { world, turn } = this;
    const [undo, revision, endsAt] = [world.inverseOf(change), world.revision, turn.endsAt];
    turn.endsAt = Infinity;
    const effects = this.change(change);
    try {
      const guards = this.touchedBy(effects).filter(({ answer }) => answer.guard !== undefined);
      const invalidated = guards.flatMap((entry) => finish(this.review(entry, effects, false)) ?? []);
      return { touched: guards.length, reproved: guards.length - invalidated.length, invalidated };
    } finally {
      this.change(undo);
      world.revision = revision;
      turn.endsAt = endsAt;
    }
  }

  /** Drops every answer without telling anyone, so it is only for before the first client's question. */
  forget(): void {
    this.cache.clear();
    this.lastGuard = 0;
  }

  private change(change: Change): Effects {
    const effects = this.world.apply(change);
    for (const search of this.running) {
      search.outdated ||= effects.clearedGraph || search.lookups.record().some((row) => effects.touched.has(row));
    }
    return effects;
  }

  private touchedBy({ touched }: Effects): Entry[] {
    const entries = new Set<Entry>();
    for (const dependency of touched.keys())
      for (const entry of this.cache.dependentsOf(dependency)) entries.add(entry);
    return [...entries].sort((a, b) => (a.answer.guard ?? 0) - (b.answer.guard ?? 0));
  }

  /** Proves a guard again. With `commit`, a guard that holds gets its new record and one that does not is dropped. */
  private *review(entry: Entry, effects: Effects, commit: boolean): Generator<void, Invalidated | undefined> {
    const { question, method, answer: old } = entry;
    const search = this.acquire();
    try {
      const allowance = allowanceFor(entry.budget);
      const outcome = yield* this.solve(search, question, method, allowance, performance.now());
      const fresh = outcome && describe(search, question, outcome);
      const holds = fresh !== undefined && implies(search.lookups, fresh, old);
      const witness = holds ? undefined : yield* this.traced(search, question, method, allowance, outcome);
      // It was evicted, and so announced, while this search was suspended.
      if (!this.cache.has(entry)) return undefined;
      if (commit) this.cache.remove(entry);
      if (!holds) {
        const blame = new Blamer(search, entry, effects).blame(witness);
        const { revision } = this.world;
        return present({
          event: 'invalidated',
          guard: old.guard ?? 0,
          ...subjectOf(old),
          ...blame,
          revision,
          old,
          new: fresh,
        });
      }
      if (commit) {
        // If more can be proved now, the guard stands for what it claimed, and the question gets a new one.
        const isCurrent = !outcome?.isCutShort && saysTheSame(fresh, old);
        if (isCurrent) entry.answer = { ...fresh, guard: old.guard };
        entry.dependencies = search.lookups.record();
        this.cache.add(entry);
        if (isCurrent) this.cache.offer(entry);
      }
      return undefined;
    } finally {
      this.release(search);
    }
  }

  /** Climbs the ladder, from the start again whenever a change touches what it has looked up so far. */
  private *solve(
    search: Search,
    question: Question,
    method: Method,
    budget: Budget,
    startedAt: number,
  ): Generator<void, Outcome | undefined> {
    for (;;) {
      search.outdated = false;
      search.lookups.reset();
      search.clock.start(budget, startedAt);
      const ladder = climb(search, question, method);
      while (!search.outdated) {
        const step = ladder.next();
        if (step.done) return step.value;
        yield;
      }
    }
  }

  /** An outcome whose flows can be read off the search. If refinement did not finish, that is the rung below it. */
  private *traced(
    search: Search,
    question: Question,
    method: Method,
    budget: Budget,
    outcome: Outcome | undefined,
  ): Generator<void, Outcome | undefined> {
    if (!outcome?.gaveUpRefining) return outcome;
    return yield* this.solve(search, question, { ...method, algorithm: 'regular' }, budget, performance.now());
  }

  private keep(entry: Entry, isFinal: boolean): void {
    this.cache.add(entry);
    if (isFinal) this.cache.offer(entry);
    for (const { answer: old } of this.cache.trim(entry)) {
      if (old.guard === undefined) continue;
      this.onEvicted({ event: 'evicted', guard: old.guard, ...subjectOf(old), revision: this.world.revision, old });
    }
  }

  private keyOf(question: Question, method: Method): string {
    const key = this.subjectKey(question, method);
    const path = question.inlinedInto?.map((site) => printVariable(this.world.symbols, site));
    return path ? `${key} in ${path.join(' ')}` : key;
  }

  private subjectKey(question: Question, method: Method): string {
    const { symbols } = this.world;
    if (question.kind === 'call') return callKey(printVariable(symbols, question.site), method);
    if (question.kind === 'points-to')
      return `${method.algorithm} points-to ${printVariable(symbols, question.variable)}`;
    const [a, b] = [printVariable(symbols, question.a), printVariable(symbols, question.b)];
    return `${method.algorithm} alias ${a} ${b} ${question.field ?? ''}`;
  }

  private acquire(): Search {
    const search = this.idle.pop() ?? new Search(this.world, this.turn);
    this.running.add(search);
    return search;
  }

  private release(search: Search): void {
    this.running.delete(search);
    if (search.size > MAX_IDLE_SEARCH) return;
    search.reset();
    this.idle.push(search);
  }
}

function microsSince(start: number): number {
  return Math.round((performance.now() - start) * 1000);
}

/** Runs a generator to its end without giving way. */
export function finish<T>(work: Generator<unknown, T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
