import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { solve } from '../../daemon/exhaustive/andersen.js';
import { factsForClingo } from '../../daemon/exhaustive/export.js';
import { Facts } from '../../daemon/exhaustive/facts.js';
import { methodName, nodeName, quoted } from '../../daemon/exhaustive/names.js';
import { RELATIONS } from '../../daemon/exhaustive/relations.js';
import type { Solution } from '../../daemon/exhaustive/solution.js';
import { clingo } from '../support/clingo.js';
import { randomEngine, seeds } from './worlds.js';

const RULES = readFileSync(new URL('../../spec/andersen.lp', import.meta.url), 'utf8');

async function modelOf(text: string) {
  const result = await clingo(text);
  if (result.Result === 'ERROR') throw new Error(result.Error);
  expect(result.Warnings.join('')).toBe('');
  return result.Call[0].Witnesses[0].Value;
}

/** The solver's result in the words of the rules. */
function atomsOf(solution: Solution) {
  const { program } = solution;
  const name = (node) => quoted(nodeName(program, node));
  return [...program.nodes()].flatMap((node) => {
    const { allocations, unknowns } = solution.pointsTo(node);
    const objects = [
      ...allocations.map(name),
      ...unknowns.map((type) => `"unknown ${program.lookups.symbols.printType(type)}"`),
    ];
    return [
      ...objects.map((object) => `points_to(${name(node)},${object})`),
      ...[...solution.calleesOf(node)].map((callee) => `edge(${name(node)},${quoted(methodName(program, callee))})`),
      ...(allocations.includes(node) && solution.escapes(node) ? [`escapes(${name(node)})`] : []),
    ];
  });
}

test.each([
  ['andersen', 'on-the-fly', 24],
  ['andersen', 'hierarchy', 8],
  ['andersen-fb', 'on-the-fly', 8],
  ['andersen-fb', 'hierarchy', 4],
] as const)('%s with the %s call graph computes the model that clingo finds', async (algorithm, callGraph, runs) => {
  const relations = new Set();
  for (const seed of seeds(runs)) {
    const solution = solve(randomEngine(seed, { withMissingClass: seed % 4 === 1 }).world, { algorithm, callGraph });
    const facts = [...factsForClingo(new Facts(solution.program, solution.options))];
    const model = await modelOf([RULES, ...facts].join('\n'));
    const expected = new Set(model.map((atom) => atom.replace('"open ', '"unknown ')));
    const actual = new Set(atomsOf(solution));
    const lacking = [...expected].filter((atom) => !actual.has(atom)).slice(0, 5);
    const extra = [...actual].filter((atom) => !expected.has(atom)).slice(0, 5);
    expect({ seed, lacking, extra }).toEqual({ seed, lacking: [], extra: [] });
    for (const atom of expected) relations.add(atom.split('(')[0]);
  }
  expect([...relations].sort()).toEqual(['edge', 'escapes', 'points_to']);
});

test('the rules read every relation that is exported, and each fact has its arity', () => {
  expect(Object.keys(RELATIONS).filter((relation) => !new RegExp(`:-.*\\b${relation}\\(`).test(RULES))).toEqual([]);
  const { program, options } = solve(randomEngine(0).world, { algorithm: 'andersen' });
  const misfits = [...new Facts(program, options)].filter(
    ([relation, ...columns]) => columns.length !== RELATIONS[relation],
  );
  expect(misfits).toEqual([]);
});

test('names stay distinct text, whatever they contain', async () => {
  const names = ['a"). open("b', 'a\\', 'a\\u0022', 'a"', 'a\nb', 'a\tb', 'a\0b', '\ud800', '\ud801', '%*', '12', 'é𝒳'];
  const facts = factsForClingo(names.map((name) => ['open', name] as const));
  const model = await modelOf([...facts, 'size(N) :- N = #count { X : open(X) }. #show size/1.'].join('\n'));
  expect(model).toEqual([`size(${names.length})`]);
});
