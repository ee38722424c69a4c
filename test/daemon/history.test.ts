import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { History } from '../../daemon/server/history.js';
import type { GuardLost } from '../../protocol/events.js';

test.each([
  ['in one burst', Infinity],
  ['over time', 20],
])('of guards that are lost %s, the last 10,000 can be had again, and few more', async (_, perTurn) => {
  const history = new History();
  const events = Array.from({ length: 25_000 }, (_, guard) => ({ event: 'evicted', guard, site: 'é' }) as GuardLost);
  for (const event of events) {
    history.add(Math.floor(event.guard / 10), event);
    if ((event.guard + 1) % perTurn === 0) await setImmediate();
  }
  for (const revision of [1501, 2498, 2500]) expect(history.since(revision)).toEqual(events.slice(10 * revision));
  expect(history.since(1490)).toBeUndefined();
});
