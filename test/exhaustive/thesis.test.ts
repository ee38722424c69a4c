import { beforeAll, describe, expect, test } from 'vitest';
import type { PreAnalysis, WholeProgramAlgorithm } from '../../protocol/whole-program.js';
import { analyse, compileExamples } from './examples.js';

// The worked examples of the thesis on fine-grained context sensitivity, with the results that it states.

let classes: string;
beforeAll(() => void (classes = compileExamples()));

const run = (name: string, algorithm: WholeProgramAlgorithm, ...select: PreAnalysis[]) =>
  analyse(classes, name, algorithm, ...select);

test.each([
  ['andersen', []],
  ['1cfa', ['oneReceiver', 'staticCalls', 'oneClass', 'twoClasses', 'nested']],
  ['1obj', ['oneClass', 'twoClasses']],
  ['2obj', ['oneClass', 'twoClasses']],
  ['3obj', ['oneClass', 'twoClasses', 'nested']],
  ['2type', ['twoClasses']],
  ['2hybrid', ['staticCalls', 'oneClass', 'twoClasses']],
] as const)('section 2.3.3: %s tells apart the flows of %j', (algorithm, expected) => {
  const { pointsTo } = run('Policies', algorithm);
  const methods = ['oneReceiver', 'staticCalls', 'oneClass', 'twoClasses', 'nested'];
  expect(methods.filter((method) => pointsTo(`Main.${method}#out`).length === 1)).toEqual(expected);
});

describe('Turner', () => {
  test.each([
    ['parameterToReturn', 'echo', 'A'],
    ['returnToParameter', 'pass', 'B'],
    ['parameterToParameter', 'pack', 'C'],
    ['returnToReturn', 'build', 'D'],
  ])('Figure 3.1: selects x in the pattern %s', (pattern, method, label) => {
    const out = `Main.${pattern}#out`;
    const selective = run('Patterns', '2obj', 'turner');
    expect(run('Patterns', 'andersen').pointsTo(out)).toEqual([`${label}1`, `${label}2`]);
    expect(run('Patterns', '2obj').pointsTo(out)).toEqual([`${label}1`]);
    expect(selective.pointsTo(out)).toEqual([`${label}1`]);
    expect(selective.contextsOf(`Relay.${method}#x`)).not.toContain('[]');
  });

  test('Figure 3.2: 2obj keeps the two tables apart, with Turner too', () => {
    const [plain, selective] = [run('Tables', '2obj'), run('Tables', '2obj', 'turner')];
    expect(run('Tables', 'andersen').pointsTo('Client.work#w1')).toEqual(['O1', 'O2']);
    expect([plain.pointsTo('Client.work#w1'), plain.pointsTo('Client.work#w2')]).toEqual([['O1'], ['O2']]);
    // The thesis gives this for 2OBJ. But by its own Table 3.1 the clients share the pair E there, so it takes k = 3.
    expect(run('Tables', '3obj').table('Client.work#w1')).toEqual({ '[A1]': ['O1[A1]'], '[A2]': ['O1[A2]'] });
    expect(selective.table('Client.work#w1')).toEqual({ '[]': ['O1[]'] });
    expect(selective.table('Client.work#w2')).toEqual({ '[]': ['O2[]'] });
  });

  const NONE = ['[]'];
  const CLIENTS = ['[A1]', '[A2]'];
  const MAPS = ['[M1]', '[M2]'];
  const PAIRS = ['[E, M1]', '[E, M2]'];
  const MAPS_OF_CLIENTS = ['[M1, A1]', '[M1, A2]', '[M2, A1]', '[M2, A2]'];

  test.each([
    ['Pair.<init>', 'p q this', PAIRS, PAIRS],
    ['Table.get', 'k', MAPS_OF_CLIENTS, NONE],
    ['Table.get', 'e r this t', MAPS_OF_CLIENTS, MAPS],
    ['Table.put', 'k v e this t', MAPS_OF_CLIENTS, MAPS],
    ['Table.put', 'E', MAPS, MAPS],
    ['Table.<init>', 'this t', MAPS_OF_CLIENTS, MAPS],
    ['Table.<init>', 'ROWS', MAPS, MAPS],
    ['Client.work', 'v1 v2 w1 w2 O1 O2 k map1 map2 M1 M2', CLIENTS, NONE],
    ['Main.main', 'k a1 a2 O A1 A2', NONE, NONE],
  ])('Table 3.1: the contexts in %s of %s', (method, names, plain, selective) => {
    const analyses = [run('Tables', '2obj'), run('Tables', '2obj', 'turner')];
    for (const name of names.split(' ')) {
      const found = analyses.map(({ contextsOf, heapContextsOf }) =>
        /^[A-Z]/.test(name) ? heapContextsOf(name) : contextsOf(`${method}#${name}`),
      );
      expect({ name, found }).toEqual({ name, found: [plain, selective] });
    }
  });

  test('Figure 3.11: loses precision at a top container', () => {
    expect(run('TopContainer', '2obj').pointsTo('Main.main#path')).toEqual(['S1']);
    expect(run('TopContainer', '2obj', 'turner').pointsTo('Main.main#path')).toEqual(['S1', 'S2']);
  });

  test('Figure 3.12: loses precision at a bottom container', () => {
    expect(run('BottomContainer', '2obj').table('Window.stamp#t')).toEqual({ '[D, V1]': ['B1[]'] });
    expect(run('BottomContainer', '2obj', 'turner').table('Window.stamp#t')).toEqual({ '[]': ['B1[]', 'B2[]'] });
  });
});

describe('Conch', () => {
  test('Figure 4.1: 2obj tells the slots of two owners apart, and andersen does not', () => {
    const [andersen, plain] = [run('Owners', 'andersen'), run('Owners', '2obj')];
    for (const variable of ['Owner.left#v1', 'Owner.right#v2'])
      expect(andersen.pointsTo(variable)).toEqual(['O1', 'O2']);
    expect(plain.table('Owner.left#v1')).toEqual({ '[B1]': ['O1[B1]'] });
    expect(plain.table('Owner.right#v2')).toEqual({ '[B2]': ['O2[B2]'] });
    expect(plain.contextsOf('Slot.set#this')).toEqual(['[A, B1]', '[A, B2]']);
  });

  test('Figure 4.3: finds that only the slot depends on its context, and loses nothing', () => {
    const [plain, debloated] = [run('Allocators', '3obj'), run('Allocators', '3obj', 'conch')];
    expect(debloated.selectedObjects()).toEqual(['A']);
    expect(plain.contextsOf('Owner.left#this')).toEqual(['[B3, C10, C20]', '[B3, C10, C21]']);
    expect(plain.contextsOf('Owner.right#this')).toEqual(['[B4, C11, C22]', '[B4, C11, C23]']);
    expect(debloated.contextsOf('Owner.left#this')).toEqual(['[B3]']);
    for (const analysis of [debloated, run('Allocators', '3obj', 'turner', 'conch')]) {
      for (const method of ['set', 'get'])
        expect(analysis.contextsOf(`Slot.${method}#this`)).toEqual(['[A, B3]', '[A, B4]']);
      expect([analysis.pointsTo('Owner.left#v1'), analysis.pointsTo('Owner.right#v2')]).toEqual([['O1'], ['O2']]);
    }
  });

  test('Figure 4.6: takes an object without fields for independent, which it is not', () => {
    const debloated = run('Fieldless', '2obj', 'conch');
    expect(run('Fieldless', '2obj').pointsTo('Main.main#v')).toEqual(['O1']);
    expect(debloated.heapContextsOf('B')).toEqual(['[]']);
    expect(debloated.pointsTo('Main.main#v')).toEqual(['O1', 'O2']);
  });

  test('Figures 4.7 and 4.8: selects what leaves its method and holds something of the caller', () => {
    const selected = run('Observations', '2obj', 'conch').selectedObjects();
    expect(selected).toEqual(['CHAIN', 'HOLDER', 'NESTED', 'RETURNED', 'STORED']);
  });
});

describe('2cfa', () => {
  test('Table 5.1: the points-to sets of Figure 5.1', () => {
    const { table } = run('Dispatch', '2cfa');
    const expected = {
      'Main.main#o1': { '[]': ['O1[]'] },
      'Main.main#o2': { '[]': ['O2[]'] },
      'Main.main#a': { '[]': ['A1[]'] },
      'Main.main#b': { '[]': ['B1[]'] },
      'Main.send#x': { '[c1]': ['A1[]'], '[c2]': ['B1[]'] },
      'Main.send#o': { '[c1]': ['O1[]'], '[c2]': ['O2[]'] },
      'Main.send#d': { '[c1]': ['D1[c1]'], '[c2]': ['D1[c2]'] },
      'Opener.take#this': { '[c3, c1]': ['A1[]'] },
      'Opener.take#p': { '[c3, c1]': ['D1[c1]'] },
      'Opener.take#v': { '[c3, c1]': ['O1[]'] },
      'Keeper.take#this': { '[c3, c2]': ['B1[]'] },
      'Keeper.take#q': { '[c3, c2]': ['D1[c2]'] },
      'Absent.take#r': {},
      // The rows for the field of D1.
      'Main.send#content': { '[c1]': ['O1[]'], '[c2]': ['O2[]'] },
    };
    expect(Object.fromEntries(Object.keys(expected).map((name) => [name, table(name)]))).toEqual(expected);
  });

  test('Figure 5.1: P3Ctx selects all four nodes that keep O2 from v', () => {
    const { contextsOf, heapContextsOf, pointsTo } = run('Dispatch', '2cfa', 'p3ctx');
    for (const name of ['d', 'o', 'x']) expect(contextsOf(`Main.send#${name}`)).toEqual(['[c1]', '[c2]']);
    expect(heapContextsOf('D1')).toEqual(['[c1]', '[c2]']);
    expect(pointsTo('Opener.take#v')).toEqual(['O1']);
    expect(run('Dispatch', 'andersen').pointsTo('Opener.take#v')).toEqual(['O1', 'O2']);
  });

  describe.each([[[]], [['p3ctx']]] as PreAnalysis[][][])('with the pre-analyses %j', (select) => {
    test('section 5.2.3: a receiver flows only to the method that it selects', () => {
      const { pointsTo } = run('TwoReceivers', '2cfa', ...select);
      expect([pointsTo('Base.visit#this'), pointsTo('Derived.visit#this')]).toEqual([['A1'], ['B1']]);
    });

    test('section 5.3.2: a result goes back to the context that its argument came from', () => {
      const { pointsTo } = run('DispatchPaths', '2cfa', ...select);
      expect([pointsTo('Main.twoContexts#v1'), pointsTo('Main.twoContexts#v2')]).toEqual([['O1'], ['O2']]);
      expect(run('DispatchPaths', '1cfa', ...select).pointsTo('Main.twoContexts#v2')).toEqual(['O1', 'O2']);
    });
  });

  test('section 5.3.2: an argument enters in the context of its own call', () => {
    expect(run('DispatchPaths', '2cfa').table('Service.take#p')).toEqual({
      '[c1, m]': ['D1[m]'],
      '[c2, m]': ['D2[m]'],
    });
  });
});
