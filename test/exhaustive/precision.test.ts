import { expect, test } from 'vitest';
import { operandsOf } from '../../daemon/demand/question.js';
import { solve } from '../../daemon/exhaustive/andersen.js';
import { answer } from '../../daemon/exhaustive/answers.js';
import type { Solution } from '../../daemon/exhaustive/solution.js';
import { beyond, meaningOf, unknownOf } from '../support/meaning.js';
import { ask, questionsIn } from '../support/memory-world.js';
import { randomEngine, seeds } from './worlds.js';

function meaningIn(solution: Solution, { variable }) {
  const { lookups } = solution.program;
  const { allocations, unknowns } = solution.spellOut(solution.objectsOf(operandsOf(lookups, variable)));
  // The ladder does not list missing classes, and without a JDK the JVM's own exceptions are such.
  const loaded = unknowns.filter((type) => !lookups.isMissing(type));
  return [
    ...allocations.map((node) => `node ${node}`),
    ...loaded.map((type) => unknownOf(lookups.symbols.printType(type))),
  ];
}

test('andersen lies within its coarser variants and within regular, and is now and then smaller', () => {
  const smaller = new Set();
  for (const seed of seeds(40)) {
    const engine = randomEngine(seed);
    const andersen = solve(engine.world, { algorithm: 'andersen' });
    const fieldBased = solve(engine.world, { algorithm: 'andersen-fb' });
    const byHierarchy = solve(engine.world, { algorithm: 'andersen', callGraph: 'hierarchy' });
    for (const question of questionsIn(engine).filter(({ kind }) => kind === 'points-to')) {
      const inner = meaningIn(andersen, question);
      const outers = {
        fieldBased: meaningIn(fieldBased, question),
        byHierarchy: meaningIn(byHierarchy, question),
        regular: meaningOf(engine, question, 'regular'),
      };
      for (const [name, outer] of Object.entries(outers)) {
        const extra = beyond(engine, inner, outer, () => name === 'regular');
        expect({ seed, name, extra }).toEqual({ seed, name, extra: [] });
        if (outer.some((item) => !inner.includes(item))) smaller.add(name);
      }
    }
  }
  expect([...smaller].sort()).toEqual(['byHierarchy', 'fieldBased', 'regular']);
});

test('andersen proves whatever regular proves, and more', () => {
  let more = 0;
  for (const seed of seeds(40)) {
    const engine = randomEngine(seed);
    const solution = solve(engine.world, { algorithm: 'andersen' });
    for (const question of questionsIn(engine).filter(({ kind }) => kind !== 'points-to')) {
      const [regular, andersen] = [
        ask(engine, question, { algorithm: 'regular', maxTargets: 1 }),
        answer(solution, question),
      ];
      expect(andersen).not.toHaveProperty('guard');
      if (!regular.proof) {
        more += Number(andersen.proof !== undefined);
      } else {
        expect({ seed, regular, andersen }).toHaveProperty('andersen.proof');
        expect(regular.targets ?? []).toEqual(expect.arrayContaining(andersen.targets ?? []));
      }
    }
  }
  expect(more).toBeGreaterThan(0);
});
