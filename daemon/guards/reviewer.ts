import type { Answer } from '../../protocol/answers.js';
import type { Budget } from '../../protocol/budget.js';
import type { Invalidated } from '../../protocol/events.js';
import type { Turn } from '../demand/clock.js';
import { describe, present } from '../demand/describe.js';
import { type Outcome, renewedEffort, stepsIn } from '../demand/ladder.js';
import { type Change, type Effects, finish, type World } from '../program/world.js';
import { Blamer } from './blame.js';
import { type AnswerCache, Use } from './cache.js';
import { implies, saysTheSame, subjectOf } from './claims.js';
import type { EntryId } from './question-index.js';
import type { Searches } from './searches.js';

export interface Review {
  /** The guards whose record the change touched. Each was proved again or announced. */
  readonly touched: number;
  readonly reproved: number;
  readonly invalidated: readonly Invalidated[];
}

/** The touched entries, each with the guard that it had then, or 0. */
type Touched = Map<EntryId, number>;

/** Questions wait while a change pauses, so one that is as small as a class or two never does. */
const WORK_BEFORE_FIRST_PAUSE = 400;
const WORK_PER_LOOK = 8;

const MIN_MICROS = 50_000;
const MIN_STEPS = 2000;

/**
 * Proving again gets more room than the question had, since giving up would cost the client a recompilation. Its time is
 * generous, for it may have to read what the change made cold. So it is the steps that keep a load short.
 */
function allowanceFor(budget: Budget, { steps: taken = 0 }: Answer): Budget {
  const steps = Math.max(4 * stepsIn(budget), 4 * taken, MIN_STEPS);
  return {
    micros: budget.micros === undefined ? undefined : Math.max(4 * budget.micros, MIN_MICROS),
    steps: steps === Infinity ? undefined : steps,
  };
}

export function useOf({ isCutShort, gaveUpRefining }: Outcome): Use {
  return isCutShort ? Use.Guard : gaveUpRefining ? Use.Provisional : Use.Final;
}

/** Puts a change into the world, and proves the guards that it touched again. */
export class Reviewer {
  constructor(
    private readonly world: World,
    private readonly cache: AnswerCache,
    private readonly searches: Searches,
    private readonly turn: Turn,
  ) {}

  /** Until the touched answers are out of use, searches wait. One whose budget ends meanwhile says `unknown`. */
  *apply(change: Change): Generator<void, Review> {
    const { world, searches } = this;
    const { revision } = world;
    searches.isPaused = true;
    const effects = yield* this.paced(world.applying(change));
    // The answers that are recalled meanwhile are those of the old revision.
    world.revision = revision;
    const touched = yield* this.paced(this.touchedBy(effects));
    yield* this.paced(this.withhold(touched));
    searches.outdate(effects);
    world.revision++;
    searches.isPaused = false;
    return yield* this.reviewAll(touched, effects, true);
  }

  /** What the change would break. It does not yield, since no question may see a world that is only supposed. */
  preview(change: Change): Review {
    const { world, turn, searches } = this;
    const { endsAt } = turn;
    const look = (effects: Effects): Review => {
      searches.outdate(effects);
      return finish(this.reviewAll(finish(this.touchedBy(effects)), effects, false));
    };
    turn.endsAt = Infinity;
    try {
      return world.suppose(change, look, (effects) => searches.outdate({ ...effects, clearedGraph: true }));
    } finally {
      turn.endsAt = endsAt;
    }
  }

  private *paced<T>(work: Generator<void, T>): Generator<void, T> {
    for (let untilLook = WORK_BEFORE_FIRST_PAUSE; ; untilLook--) {
      const step = work.next();
      if (step.done) return step.value;
      if (untilLook > 0) continue;
      untilLook = WORK_PER_LOOK;
      if (performance.now() >= this.turn.endsAt) yield;
    }
  }

  /** No entry comes or goes while searches are paused, so the chains stay as they are. */
  private *touchedBy({ touched }: Effects): Generator<void, Touched> {
    const { cache } = this;
    const entries: Touched = new Map();
    for (const dependency of touched.keys()) {
      for (let link = cache.dependents.first(dependency); link !== 0; link = cache.dependents.next(link)) {
        const id = cache.dependents.entryAt(link);
        yield void entries.set(id, cache.guardOf(id));
      }
      yield;
    }
    return entries;
  }

  private *withhold(touched: Touched): Generator<void, void> {
    for (const id of touched.keys()) yield this.cache.withhold(id);
  }

  private *reviewAll(touched: Touched, effects: Effects, commit: boolean): Generator<void, Review> {
    const invalidated: Invalidated[] = [];
    let count = 0;
    for (const [id, guard] of touched) {
      if (guard === 0) continue;
      count++;
      const event = this.cache.guardOf(id) === guard ? yield* this.review(id, guard, effects, commit) : undefined;
      if (event) invalidated.push(event);
      if (performance.now() >= this.turn.endsAt) yield;
    }
    invalidated.sort((a, b) => a.guard - b.guard);
    return { touched: count, reproved: count - invalidated.length, invalidated };
  }

  /** Proves a guard again. With `commit`, a guard that holds gets its new record and one that does not is dropped. */
  private *review(
    id: EntryId,
    guard: number,
    effects: Effects,
    commit: boolean,
  ): Generator<void, Invalidated | undefined> {
    const { cache, searches } = this;
    const entry = cache.read(id);
    const { question, method, budget, answer: old } = entry;
    const search = searches.acquire();
    try {
      const allowance = allowanceFor(budget, old);
      // A guard that is broken uses all of its effort, while the class that broke it waits.
      const renewed = { ...method, effort: renewedEffort(budget, old.proof) };
      const outcome = yield* searches.solve(search, question, renewed, allowance, performance.now());
      const fresh = outcome && describe(search, question, outcome);
      const holds = outcome !== undefined && fresh !== undefined && implies(search.lookups, fresh, old);
      const witness = holds ? undefined : yield* searches.traced(search, question, renewed, allowance, outcome);
      // It was evicted, and so announced, while this search was suspended.
      if (cache.guardOf(id) !== guard) return undefined;
      if (commit) cache.remove(id);
      if (!holds) {
        const blame = new Blamer(search, entry, effects).blame(witness);
        const { revision } = this.world;
        return present({ event: 'invalidated', guard, ...subjectOf(old), ...blame, revision, old, new: fresh });
      }
      if (commit) {
        // If more can be proved now, the guard stands for what it claimed, and the question gets a new one.
        const use = saysTheSame(fresh, old) ? useOf(outcome) : Use.Guard;
        const answer = use === Use.Guard ? old : { ...fresh, guard };
        cache.add({ question, method, budget, answer }, search.lookups.dependencies, use);
      }
      return undefined;
    } finally {
      searches.release(search);
    }
  }
}
