import { finish, type Engine } from '../guards/engine.js';
import { methodsOf } from './class-finder.js';
import { ALIASES, CALLS } from './questions.js';

const MAX_MILLIS = 25;
const MAX_QUESTIONS = 200;
const BUDGET = { steps: 30, micros: 5000 };

/**
 * Asks some questions and forgets the answers. V8 compiles a function when it is first called, and opening the store
 * takes time too. Without this, those milliseconds would come out of the first real question's budget.
 */
export function warmUp(engine: Engine): void {
  const { world, turn } = engine;
  const endsAt = (turn.endsAt = performance.now() + MAX_MILLIS);
  let asked = 0;
  // The application's classes come last.
  for (const { name, definitions } of [...world.units.values()].reverse()) {
    for (const { member } of name === '' ? [] : methodsOf(definitions[0])) {
      for (const kind of [CALLS, ALIASES]) {
        const [question] = kind.questions(world, member, () => true);
        if (question && ++asked)
          finish(engine.ask(question, { algorithm: 'auto', maxTargets: 1 }, BUDGET, performance.now()));
        if (asked >= MAX_QUESTIONS || performance.now() >= endsAt) return engine.forget();
      }
    }
  }
  engine.forget();
}
