import { expect, test } from 'vitest';
import { DEMAND_ALGORITHMS } from '../../protocol/answers.js';
import { THROWABLE } from '../../daemon/classfile/descriptors.js';
import { RAISED_BY_THE_JVM } from '../../daemon/fragment/models/jvm.js';
import { contentOf } from '../guards/scenario.js';
import { beyond, meaningOf } from '../support/meaning.js';
import { ask, engineWith, questionsIn, translate } from '../support/memory-world.js';
import { Random, RandomProgram } from '../support/random-programs.js';

const SEEDS = Array.from({ length: Number(process.env.DEVIRT_RUNS ?? 40) }, (_, seed) => seed);

function unitsOf(seed: number) {
  const program = new RandomProgram(new Random(seed));
  return [...program.units(), ...(seed % 3 === 0 ? [['/metadata', program.metadata()]] : [])];
}

test('each algorithm finds only objects that the one below it finds, and now and then fewer', () => {
  const order = ['full-fs', 'refined', 'regular', 'hierarchy', 'context'];
  const smaller = new Set();
  for (const seed of SEEDS) {
    // Were these missing, they could be subtypes of anything, which the hierarchy's sets leave out.
    const engine = engineWith(unitsOf(seed), [THROWABLE, ...RAISED_BY_THE_JVM]);
    for (const question of questionsIn(engine).filter(({ kind }) => kind === 'points-to')) {
      const sets = order.map((algorithm) => meaningOf(engine, question, algorithm));
      const [fullFs, refined, regular, hierarchy, context] = sets;
      // `full-fs` keeps the hierarchy's call graph, which `refined` improves on, so both are held against `regular`.
      const extras = [
        beyond(engine, fullFs, regular),
        beyond(engine, refined, regular),
        beyond(engine, regular, hierarchy),
        beyond(engine, context, refined),
      ];
      expect({ seed, extras }).toEqual({ seed, extras: [[], [], [], []] });
      for (const at of [0, 1]) if (sets[at].length < sets[2].length) smaller.add(order[at]);
      if (context.length < refined.length) smaller.add('context');
    }
  }
  expect([...smaller].sort()).toEqual(['context', 'full-fs', 'refined']);
});

test.each(DEMAND_ALGORITHMS)('%s gives the same verdicts whatever the order of loading', (algorithm) => {
  for (const seed of SEEDS) {
    const units = unitsOf(seed);
    const [first, second] = [engineWith(units), engineWith(new Random(seed).shuffled(units))];
    for (const question of questionsIn(first)) {
      const method = { algorithm, maxTargets: 1 + (seed % 2) };
      const expected = contentOf(ask(first, question, method));
      expect(`${seed}: ${contentOf(ask(second, translate(question, first, second), method))}`).toBe(
        `${seed}: ${expected}`,
      );
    }
  }
});

test.each(DEMAND_ALGORITHMS)(
  '%s gives the same answer in the same steps when it is suspended at every chance',
  (algorithm) => {
    // In program 81, an item stalls after it has found the only target. In 87, a refined parameter does among its callers.
    for (const seed of [81, 87, ...SEEDS.slice(0, SEEDS.length / 2)]) {
      const units = unitsOf(seed);
      const [steady, hurried] = [engineWith(units), engineWith(units)];
      hurried.turn.endsAt = 0;
      for (const question of questionsIn(steady)) {
        const method = { algorithm, maxTargets: 1 };
        const budget = { steps: seed % 2 ? 12 : 10_000 };
        const [a, b] = [
          ask(steady, question, method, budget),
          ask(hurried, translate(question, steady, hurried), method, budget),
        ];
        expect([seed, contentOf(b), b.steps]).toEqual([seed, contentOf(a), a.steps]);
      }
    }
  },
);
