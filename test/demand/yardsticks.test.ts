import { expect, test } from 'vitest';
import { operandsOf } from '../../daemon/demand/question.js';
import { solve } from '../../daemon/exhaustive/andersen.js';
import { answer } from '../../daemon/exhaustive/answers.js';
import { RAISED_BY_THE_JVM } from '../../daemon/fragment/models/jvm.js';
import { finish } from '../../daemon/guards/engine.js';
import { randomEngine, seeds } from '../exhaustive/worlds.js';
import { beyond, meaningOf, unknownOf } from '../support/meaning.js';
import { ask, changeOf, questionsIn } from '../support/memory-world.js';

/** A missing class could be a subtype of anything, so the JVM's exceptions are only not loaded yet. */
function engineFor(seed: number) {
  const engine = randomEngine(seed);
  finish(engine.apply(changeOf([], { available: [...RAISED_BY_THE_JVM] })));
  return engine;
}

function meaningIn(solution, { variable }) {
  const { lookups } = solution.program;
  const { allocations, unknowns } = solution.spellOut(solution.objectsOf(operandsOf(lookups, variable)));
  const items = [
    ...allocations.map((node) => `node ${node}`),
    ...unknowns.map((type) => unknownOf(lookups.symbols.printType(type))),
  ];
  return [...new Set(items)].sort();
}

test('full-fs equals andersen on the same call graph', () => {
  for (const seed of seeds(40)) {
    const engine = engineFor(seed);
    const solution = solve(engine.world, { algorithm: 'andersen', callGraph: 'hierarchy' });
    for (const question of questionsIn(engine).filter(({ kind }) => kind === 'points-to')) {
      const place = `${seed} ${engine.world.symbols.printMember(question.variable.method)}#${question.variable.name}`;
      expect([place, meaningOf(engine, question, 'full-fs')]).toEqual([place, meaningIn(solution, question)]);
    }
  }
});

test('andersen lies within refined, and proves whatever refined or full-fs proves', () => {
  for (const seed of seeds(40)) {
    const engine = engineFor(seed);
    const solution = solve(engine.world, { algorithm: 'andersen' });
    for (const question of questionsIn(engine)) {
      if (question.kind === 'points-to') {
        const extra = beyond(engine, meaningIn(solution, question), meaningOf(engine, question, 'refined'));
        expect({ seed, extra }).toEqual({ seed, extra: [] });
        continue;
      }
      for (const algorithm of ['refined', 'full-fs']) {
        const proved = ask(engine, question, { algorithm, maxTargets: 1 });
        if (!proved.proof) continue;
        const andersen = answer(solution, question);
        expect({ seed, proved, andersen }).toHaveProperty('andersen.proof');
        expect(proved.targets ?? []).toEqual(expect.arrayContaining(andersen.targets ?? []));
      }
    }
  }
});
