import fc from 'fast-check';
import { afterEach, describe, expect, test } from 'vitest';
import { DEMAND_ALGORITHMS } from '../../protocol/answers.js';
import { Table, tableOf } from '../../daemon/program/dependency.js';
import { Lookups } from '../../daemon/program/lookups.js';
import { runScenario } from './scenario.js';

const RUNS = Number(process.env.DEVIRT_RUNS ?? 25);

const { depend } = Lookups.prototype;

afterEach(() => void (Lookups.prototype.depend = depend));

test.each(DEMAND_ALGORITHMS)('%s announces exactly the answers that no longer hold', (algorithm) => {
  const tally = { announced: 0, reproved: 0 };
  const property = fc.property(
    fc.noShrink(fc.nat()),
    (seed) => void expect(runScenario(seed, algorithm, tally).slice(0, 2)).toEqual([]),
  );
  fc.assert(property, { seed: 1, numRuns: RUNS });
  expect(tally.announced).toBeGreaterThan(RUNS);
  expect(tally.reproved).toBeGreaterThan(RUNS);
});

describe('the property fails without', () => {
  const tables = {
    classes: Table.Class,
    subtypes: Table.Subtypes,
    callers: Table.Callers,
    stores: Table.Stores,
    loads: Table.Loads,
    exposures: Table.Exposures,
    cones: Table.Cones,
    absences: Table.Absences,
  };
  test.each(Object.entries(tables))('the dependencies on %s', (_, table) => {
    Lookups.prototype.depend = function (dependency) {
      if (tableOf(dependency) !== table) depend.call(this, dependency);
    };
    const seeds = Array.from({ length: 100 }, (_, seed) => seed);
    const isMissed = (fault: string) => fault.includes('broken and not announced');
    expect(seeds.some((seed) => runScenario(seed, 'regular').some(isMissed))).toBe(true);
  });
});
