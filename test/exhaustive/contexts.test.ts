import { expect, test } from 'vitest';
import { solve } from '../../daemon/exhaustive/andersen.js';
import { answer } from '../../daemon/exhaustive/answers.js';
import type { Solution } from '../../daemon/exhaustive/solution.js';
import { type AnalysisOptions, CONTEXT_SENSITIVE_ALGORITHMS, HEAPS } from '../../protocol/whole-program.js';
import { questionsIn } from '../support/memory-world.js';
import { Random } from '../support/random-programs.js';
import { flowProgram } from './flow-programs.js';
import { randomEngine, seeds } from './worlds.js';

/** Programs with every kind of statement and of world, and programs in which contexts matter. */
function* engines(runs: number) {
  for (const seed of seeds(runs)) {
    yield { seed, engine: randomEngine(seed, { withMissingClass: seed % 4 === 1 }), main: undefined };
    yield { seed, engine: flowProgram(new Random(seed)), main: seed % 2 === 0 ? 'K0' : undefined };
  }
}

/** All that a solution says once its contexts are left out. */
function factsOf(solution: Solution) {
  const { program } = solution;
  const facts = [...program.nodes()].flatMap((node) => {
    const { allocations, unknowns } = solution.pointsTo(node);
    return [
      ...allocations.map((site) => `${node} holds ${site}`),
      ...unknowns.map((type) => `${node} holds unknown ${type}`),
      ...[...solution.calleesOf(node)].map(({ member }) => `${node} calls ${member}`),
      ...(allocations.includes(node) && solution.escapes(node) ? [`${node} escapes`] : []),
    ];
  });
  return new Set([...facts, ...solution.reachableMethods.map(({ member }) => `${member} runs`)]);
}

const beyond = (inner: Set<string>, outer: Set<string>) => [...inner].filter((fact) => !outer.has(fact)).slice(0, 5);

test.each(['1cfa', '2cfa'] as const)('p3ctx gives exactly the result of %s, in fewer contexts', (algorithm) => {
  const counts = { plain: 0, selective: 0, sharper: 0 };
  for (const { seed, engine, main } of engines(60)) {
    const plain = solve(engine.world, { algorithm, main });
    const selective = solve(engine.world, { algorithm, main, select: ['p3ctx'] });
    const [expected, actual] = [factsOf(plain), factsOf(selective)];
    const differences = [beyond(expected, actual), beyond(actual, expected)];
    expect({ seed, differences }).toEqual({ seed, differences: [[], []] });
    const verdicts = (solution: Solution) => questionsIn(engine).map((question) => answer(solution, question)?.verdict);
    expect({ seed, verdicts: verdicts(selective) }).toEqual({ seed, verdicts: verdicts(plain) });
    counts.plain += plain.constraints.frames.all.length;
    counts.selective += selective.constraints.frames.all.length;
    counts.sharper += Number(factsOf(solve(engine.world, { algorithm: 'andersen', main })).size > expected.size);
  }
  expect(counts.selective).toBeLessThan(counts.plain);
  expect(counts.sharper).toBeGreaterThan(20);
});

test('every result with contexts lies within that of andersen, and a pre-analysis between the two', () => {
  const sharper = new Set<string>();
  for (const { seed, engine, main } of engines(16)) {
    const heap = HEAPS[(seed >> 1) % 2];
    const factsWith = (options: AnalysisOptions) => factsOf(solve(engine.world, { ...options, heap, main }));
    const andersen = factsWith({ algorithm: 'andersen' });
    for (const algorithm of CONTEXT_SENSITIVE_ALGORITHMS) {
      const plain = factsWith({ algorithm });
      expect({ seed, algorithm, extra: beyond(plain, andersen) }).toEqual({ seed, algorithm, extra: [] });
      if (plain.size < andersen.size) sharper.add(algorithm);
      if (algorithm.endsWith('cfa')) continue;
      for (const select of [['turner'], ['conch'], ['turner', 'conch']] as const) {
        const selective = factsWith({ algorithm, select });
        const [extra, lacking] = [beyond(selective, andersen), algorithm === '2hybrid' ? [] : beyond(plain, selective)];
        expect({ seed, algorithm, select, extra, lacking }).toEqual({
          seed,
          algorithm,
          select,
          extra: [],
          lacking: [],
        });
      }
    }
  }
  expect([...sharper].sort()).toEqual([...CONTEXT_SENSITIVE_ALGORITHMS].sort());
});
