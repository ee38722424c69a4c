import type { Answer } from '../../protocol/answers.js';
import type { Budget } from '../../protocol/budget.js';
import type { Evicted } from '../../protocol/events.js';
import type { Explanation } from '../../protocol/explanations.js';
import type { Turn } from '../demand/clock.js';
import { describe } from '../demand/describe.js';
import { explain } from '../demand/explain.js';
import type { Method } from '../demand/ladder.js';
import type { Question } from '../demand/question.js';
import type { Change, World } from '../program/world.js';
import { AnswerCache } from './cache.js';
import { subjectOf } from './claims.js';
import { NO_ENTRY } from './question-index.js';
import { type Review, Reviewer, useOf } from './reviewer.js';
import { Searches } from './searches.js';

export { finish } from '../program/world.js';
export type { Review } from './reviewer.js';

/** An answer that is not handed out yet. */
type Draft = { -readonly [Field in keyof Answer]: Answer[Field] };

/**
 * Answers questions, keeps each answer with what its search looked up, and finds those that a change breaks. Its
 * generators yield whenever `turn` is over, and any of them can be interleaved, except that changes go one at a time.
 */
export class Engine {
  readonly turn: Turn = { endsAt: Infinity, dueAt: Infinity };
  readonly cache: AnswerCache;
  onEvicted: (event: Evicted) => void = () => undefined;
  private readonly searches: Searches;
  private readonly reviewer: Reviewer;
  private lastGuard = 0;

  constructor(
    readonly world: World,
    cacheBytes: number,
  ) {
    this.cache = new AnswerCache(world.symbols, cacheBytes);
    this.searches = new Searches(world, this.turn);
    this.reviewer = new Reviewer(world, this.cache, this.searches, this.turn);
  }

  /** Whether a change is half way into the world. */
  get isChanging(): boolean {
    return this.searches.isPaused;
  }

  /** Returns `undefined` if what the question names does not exist. The budget runs from `startedAt`. */
  *ask(question: Question, method: Method, budget: Budget, startedAt: number): Generator<void, Answer | undefined> {
    const cached = this.recall(question, method, budget, startedAt);
    if (cached) return cached;
    const { searches, cache } = this;
    const search = searches.acquire();
    try {
      const outcome = yield* searches.solve(search, question, method, budget, startedAt);
      if (!outcome) return undefined;
      const answer = describe(search, question, outcome);
      if (outcome.end === 'proved') (answer as Draft).guard = ++this.lastGuard;
      if (outcome.end !== 'budget') {
        cache.add({ question, method, budget, answer }, search.lookups.dependencies, useOf(outcome));
        while (cache.isOverfull) this.evict();
      }
      return timed(answer, startedAt);
    } finally {
      searches.release(search);
    }
  }

  /** Searches as for a question, and keeps nothing but the fragments that it has read. */
  *rehearse(question: Question, method: Method, budget: Budget): Generator<void, Answer | undefined> {
    const search = this.searches.acquire();
    try {
      const outcome = yield* this.searches.solve(search, question, method, budget, performance.now());
      return outcome && describe(search, question, outcome);
    } finally {
      this.searches.release(search);
    }
  }

  /** Searches afresh, since the cache keeps no flows. */
  *explain(question: Question, method: Method, budget: Budget): Generator<void, Explanation<Answer> | undefined> {
    const { searches } = this;
    while (searches.isPaused) yield;
    const search = searches.acquire();
    try {
      const startedAt = performance.now();
      const first = yield* searches.solve(search, question, method, budget, startedAt);
      const outcome = yield* searches.traced(search, question, method, budget, first);
      const answer = outcome && describe(search, question, outcome);
      if (!outcome || !answer) return undefined;
      return { answer: timed(answer, startedAt), ...explain(search, outcome) };
    } finally {
      searches.release(search);
    }
  }

  recall(question: Question, method: Method, budget: Budget, startedAt: number): Answer | undefined {
    const id = this.cache.find(question, method, budget);
    if (id === NO_ENTRY) return undefined;
    const answer = this.cache.answerOf(id);
    (answer as Draft).cached = true;
    return timed(answer, startedAt);
  }

  /** Makes the change, and then goes through the answers that it touched. */
  apply(change: Change): Generator<void, Review> {
    return this.reviewer.apply(change);
  }

  /** What the change would break. */
  preview(change: Change): Review {
    return this.reviewer.preview(change);
  }

  /** For a daemon: takes the memory now that its first questions would have to wait for. */
  reserve(): void {
    this.searches.reserve();
  }

  /** Drops every answer without telling anyone, so it is only for before the first client's question. */
  forget(): void {
    this.cache.clear();
    this.lastGuard = 0;
  }

  private evict(): void {
    const old = this.cache.evict();
    if (old.guard === undefined) return;
    this.onEvicted({ event: 'evicted', guard: old.guard, ...subjectOf(old), revision: this.world.revision, old });
  }
}

function timed<A extends Answer>(answer: A, startedAt: number): A {
  (answer as Draft).micros = Math.round((performance.now() - startedAt) * 1000);
  return answer;
}
