import type { Question } from '../demand/question.js';
import { finish, type Engine } from '../guards/engine.js';
import type { Unit } from '../program/unit.js';
import { methodsOf } from './class-finder.js';
import { ALIASES, type BatchKind, CALLS } from './questions.js';

const AUTO = { algorithm: 'auto', maxTargets: 1 } as const;
const MAX_MILLIS = 20;
const MAX_QUESTIONS = 200;
const BUDGET = { steps: 30, micros: 5000 };
/** Reading ahead ends after this many calls, so its cost does not grow with the application. */
const MAX_REHEARSALS = 50_000;
const REHEARSAL_BUDGET = { steps: 60 };

/** The first units of an application come first. Without an application there is still the JDK to warm up on. */
function* unitsOf({ world }: Engine): Generator<Unit> {
  yield* world.units.ofApplication();
  for (const unit of world.units.values()) if (unit.fromJdk && unit.name !== '') yield unit;
}

function* questionsIn({ world }: Engine, units: Iterable<Unit>, kind: BatchKind): Generator<Iterable<Question>> {
  for (const { definitions } of units) {
    for (const { member } of methodsOf(definitions[0])) yield kind.questions(world, member, () => true);
  }
}

/**
 * Asks some questions and forgets the answers. V8 compiles a function when it is first called, and opening the store
 * takes time too. Without this, those milliseconds would come out of the first real question's budget.
 */
export function warmUp(engine: Engine): void {
  const endsAt = (engine.turn.endsAt = performance.now() + MAX_MILLIS);
  const kinds = [CALLS, ALIASES].map((kind) => questionsIn(engine, unitsOf(engine), kind));
  for (let asked = 0; asked < MAX_QUESTIONS && performance.now() < endsAt;) {
    const methods = kinds.map((kind) => kind.next());
    if (methods.some(({ done }) => done)) break;
    for (const [question] of methods.map(({ value }) => value as Iterable<Question>)) {
      if (question && ++asked) finish(engine.ask(question, AUTO, BUDGET, performance.now()));
    }
  }
  engine.forget();
}

/**
 * Work for an idle daemon: short searches from the application's calls. They keep no answer. They read the fragments
 * that most questions need, and have V8 optimise the search.
 */
export function* readAhead(engine: Engine): Generator<void, void> {
  let left = MAX_REHEARSALS;
  for (const questions of questionsIn(engine, engine.world.units.ofApplication(), CALLS)) {
    for (const question of questions) {
      if (left-- === 0) return;
      yield* engine.rehearse(question, AUTO, REHEARSAL_BUDGET);
      if (performance.now() >= engine.turn.endsAt) yield;
    }
    if (performance.now() >= engine.turn.endsAt) yield;
  }
}
