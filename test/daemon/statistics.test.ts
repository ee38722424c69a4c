import { expect, test } from 'vitest';
import { lastCall, serve, UNLIMITED } from '../support/daemon.js';
import { compileShop } from './shop.js';

const shop = compileShop();

test('status counts the answers that clients were given, and nothing that the daemon asked itself', async () => {
  const daemon = await serve(shop.folder());
  const client = await daemon.connect();
  const none = { p50: 0, p90: 0, p99: 0, p999: 0, max: 0 };
  expect(await client.status()).toMatchObject({
    queries: { answered: 0, cacheHits: 0, outOfBudget: 0, latencyMicros: none },
    cache: { answers: 0 },
  });

  const first = await lastCall(client, 'Cart.total');
  const [again] = (await client.calls([first.site], UNLIMITED)).answers;
  const [hasty] = (await client.calls(['Cart.weigh'], { budget: { steps: 0 } })).answers;
  expect(first.guard).toBe(1);
  expect(again).toEqual({ ...first, cached: true, micros: again.micros });
  const [{ queries, memory }] = await daemon.json('status');
  expect(queries).toMatchObject({ answered: 3, cacheHits: 1, outOfBudget: 1 });
  const [, middle, longest] = [first, again, hasty].map(({ micros }) => micros).sort((a, b) => a - b);
  expect(queries.latencyMicros.p50 / middle).toBeCloseTo(1, 1);
  expect(queries.latencyMicros.max / longest).toBeCloseTo(1, 1);
  expect(memory.residentBytes).toBeGreaterThan(memory.heapBytes);
  expect((await daemon.run('status')).stdout).toContain('3 answers, 1 from the cache, 1 out of budget');
});
