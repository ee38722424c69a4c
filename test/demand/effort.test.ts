import { expect, test } from 'vitest';
import { finish } from '../../daemon/guards/engine.js';
import { contentOf } from '../guards/scenario.js';
import { engineWith, questionsIn } from '../support/memory-world.js';
import { Random, RandomProgram } from '../support/random-programs.js';

const METHOD = { algorithm: 'auto', maxTargets: 1 } as const;

test('an answer that gave up for a small budget is cached, but not for a larger one', () => {
  let improved = 0;
  for (let seed = 0; seed < 6; seed++) {
    const engine = engineWith(new RandomProgram(new Random(seed)).units());
    // The budgets start far in the future, so only the efforts that follow from them count.
    const ask = (question, micros: number) => finish(engine.ask(question, METHOD, { micros }, performance.now() + 1e9));
    for (const question of questionsIn(engine)) {
      const hasty = ask(question, 10);
      expect(hasty.reason).not.toBe('budget');
      expect(ask(question, 10).cached).toBe(true);
      const thorough = ask(question, 1e6);
      if (contentOf(thorough) !== contentOf(hasty)) improved++;
      expect(contentOf(ask(question, 10))).toBe(contentOf(thorough));
    }
  }
  expect(improved).toBeGreaterThan(0);
});
