import { expect, test } from 'vitest';
import { Kills } from '../../dist/bench/faults/kills.js';
import { soak } from '../../dist/bench/faults/soak.js';

// Short runs of the scripts in bench/faults.

test('kills in each kind of work lose nothing and corrupt nothing', async () => {
  const { kills, findings } = await new Kills({ kills: 4, seed: 7, cells: 200 }).run();
  expect(findings).toEqual([]);
  expect(Object.values(kills)).toEqual([1, 1, 1, 1]);
});

test('while classes come, change and go, no answer is stale and no event is lost', async () => {
  const report = await soak({ seconds: 2, leastChanges: 150, clients: 60, cells: 70, seed: 7, withJdk: false });
  expect(report).toMatchObject({ stale: [], lost: [], other: [] });
  expect(Object.keys(report.changes)).toHaveLength(5);
  expect(report.events).toBeGreaterThan(10);
});
