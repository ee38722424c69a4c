import { expect, test } from 'vitest';
import { Scheduler } from '../../daemon/server/scheduler.js';
import { sorted } from '../../daemon/server/sorting.js';
import { finish } from '../../daemon/program/world.js';
import { Random } from '../support/random-programs.js';

test('jobs go round in order, but one that is due goes first', async () => {
  const turn = { endsAt: 0, dueAt: Infinity };
  const scheduler = new Scheduler(turn);
  const order: string[] = [];
  function* job(name: string, dueAt = Infinity) {
    for (let turns = 0; turns < 3; turns++) {
      order.push(name);
      turn.dueAt = dueAt;
      yield;
    }
  }
  await Promise.all([job('a'), job('b'), job('!', 0)].map((one) => scheduler.run(one)));
  expect(order.join('')).toBe('ab!!!abab');
});

test('a long sort gives way, and is stable', () => {
  const random = new Random(1);
  const items = Array.from({ length: 1000 }, (_, at) => ({ at, key: random.below(50) }));
  const byKey = (a, b) => a.key - b.key;
  const sort = sorted([...items], byKey, { endsAt: 0, dueAt: Infinity });
  expect(sort.next().done).toBe(false);
  expect(finish(sort)).toEqual(items.toSorted(byKey));
});
