import type { Budget } from '../../protocol/budget.js';
import type { Turn } from '../demand/clock.js';
import { climb, type Method, type Outcome } from '../demand/ladder.js';
import type { Question } from '../demand/question.js';
import { Search } from '../demand/search.js';
import type { Effects, World } from '../program/world.js';

/** A search that grew past this many items gives its memory back instead of waiting to be used again. */
const MAX_IDLE_SEARCH = 100_000;

const RESERVED_SEARCHES = 2;
const RESERVED_STATES = 8000;

/** The searches that are under way, which have to learn of each change, and the idle ones that are used again. */
export class Searches {
  /** A change is on its way into the world, so no search may look at it. */
  isPaused = false;
  private readonly idle: Search[] = [];
  private readonly running: Search[] = [];

  constructor(
    private readonly world: World,
    private readonly turn: Turn,
  ) {}

  /** Makes a few searches ready, so that the first long questions need not wait for memory. */
  reserve(): void {
    const searches = Array.from({ length: RESERVED_SEARCHES }, () => this.acquire());
    for (const search of searches) {
      search.reserve(RESERVED_STATES);
      this.release(search);
    }
  }

  acquire(): Search {
    const search = this.idle.pop() ?? new Search(this.world, this.turn);
    this.running.push(search);
    return search;
  }

  release(search: Search): void {
    const last = this.running.pop();
    if (last && last !== search) this.running[this.running.indexOf(search)] = last;
    if (search.size > MAX_IDLE_SEARCH) return;
    search.reset();
    this.idle.push(search);
  }

  outdate({ touched, reordered, clearedGraph }: Effects): void {
    for (const search of this.running) {
      search.outdated ||= clearedGraph || search.lookups.record().some((row) => touched.has(row) || reordered.has(row));
    }
  }

  /** Climbs the ladder, from the start again whenever a change touches what it has looked up so far. */
  *solve(
    search: Search,
    question: Question,
    method: Method,
    budget: Budget,
    startedAt: number,
  ): Generator<void, Outcome | undefined> {
    const { clock } = search;
    for (;;) {
      search.lookups.reset();
      clock.start(budget, startedAt);
      while (this.isPaused && !clock.isOutOfTime) yield;
      search.outdated = false;
      clock.hasNoTime ||= this.isPaused;
      const ladder = climb(search, question, method, budget);
      do {
        const step = ladder.next();
        if (step.done) return step.value;
        this.turn.dueAt = clock.deadline;
        yield;
        while (this.isPaused && !clock.isOutOfTime) yield;
      } while (!search.outdated && !this.isPaused);
    }
  }

  /** An outcome whose flows can be read off the search. If refinement did not finish, that is an earlier one. */
  *traced(
    search: Search,
    question: Question,
    method: Method,
    budget: Budget,
    outcome: Outcome | undefined,
  ): Generator<void, Outcome | undefined> {
    if (!outcome?.gaveUpRefining) return outcome;
    return yield* this.solve(search, question, outcome.retrace ?? method, budget, performance.now());
  }
}
