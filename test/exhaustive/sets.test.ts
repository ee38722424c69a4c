import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FlowGraph } from '../../daemon/exhaustive/flow-graph.js';
import { EMPTY, SetTable } from '../../daemon/exhaustive/sets.js';
import { Random } from '../support/random-programs.js';

const ascending = (values: Iterable<number>) => [...new Set(values)].sort((a, b) => a - b);
const members = fc
  .array(fc.oneof(fc.nat(70), fc.nat(600), fc.nat(2 ** 29)), { maxLength: 80, size: 'max' })
  .map(ascending);

test('the operations agree with those on arrays, and equal sets have one id', () => {
  const sets = new SetTable();
  const property = fc.property(members, members, (a, b) => {
    const [x, y] = [sets.of(a), sets.of(b)];
    const common = a.filter((member) => b.includes(member));
    expect([sets.members(x), sets.size(x)]).toEqual([a, a.length]);
    expect(sets.union(x, y)).toBe(sets.of(ascending([...a, ...b])));
    expect(sets.intersection(x, y)).toBe(sets.of(common));
    expect(sets.difference(x, y)).toBe(sets.of(a.filter((member) => !b.includes(member))));
    expect(sets.overlaps(x, y)).toBe(common.length > 0);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('a graph that grows cycles through filters gets the least solution', () => {
  for (let seed = 0; seed < 100; seed++) {
    const random = new Random(seed);
    const sets = new SetTable();
    const filters = [1, 1, 2, 3].map((step) => Array.from({ length: 60 / step }, (_, at) => at * step));
    const restrict = (objects, type) => (type < 0 ? EMPTY : sets.intersection(objects, sets.of(filters[type])));
    const flow = new FlowGraph(
      sets,
      { any: 0, restrict, includes: (wide, narrow) => wide === narrow },
      () => undefined,
    );
    const cells = Array.from({ length: 25 }, () => random.pick(filters)).map((filter) => {
      return { filter, id: flow.newCell(filters.indexOf(filter)), expected: new Set<number>(), seen: [] };
    });
    for (const { id, seen } of cells) flow.watch(id, { see: (added) => seen.push(...sets.members(added)) });
    const edges = Array.from({ length: 50 }, () => [random.pick(cells), random.pick(cells)]);
    for (const [from, to] of edges) {
      const [cell, object] = [random.pick(cells), random.below(60)];
      if (cell.filter.includes(object)) cell.expected.add(object);
      flow.add(cell.id, sets.of([object]));
      flow.connect(from.id, to.id);
      if (random.chance(0.3)) flow.propagate();
      if (random.chance(0.3)) flow.notify();
    }
    while (!flow.isSettled) flow.propagate();
    flow.notify();
    for (let pass = 0; pass < cells.length; pass++) {
      for (const [from, to] of edges)
        for (const object of from.expected) if (to.filter.includes(object)) to.expected.add(object);
    }
    expect(cells.map(({ seen }) => seen.sort((a, b) => a - b))).toEqual(
      cells.map(({ expected }) => ascending(expected)),
    );
  }
});
