import { expect, test } from 'vitest';
// The campaign starts a worker, which needs the built files.
import { fuzz } from '../../dist/bench/fuzz/campaign.js';
import { seedClasses } from '../../dist/bench/fuzz/seeds.js';
import { TARGETS } from '../../dist/bench/fuzz/targets.js';
import { scratch } from '../support/scratch.js';

const supplies = { classes: seedClasses(), folder: scratch() };

test.each(Object.entries(TARGETS))(
  '%s: each damaged input gives a result or a typed error',
  async (target, { share }) => {
    const inputs = Math.ceil(100 * share);
    const { accepted, faults } = await fuzz({ target, seed: 7, inputs, hangMillis: 30_000 }, supplies);
    expect(faults).toEqual([]);
    // Otherwise the mutations are too mild or too wild to try much.
    expect(accepted).toBeGreaterThan(inputs / 50);
    expect(accepted).toBeLessThan(inputs * 0.9);
  },
);

test('an error of another kind is a finding', async () => {
  const plan = { target: 'zip', seed: 7, inputs: 20, hangMillis: 30_000 };
  expect(await fuzz(plan, { ...supplies, folder: `${supplies.folder}/absent` })).toEqual({
    accepted: 0,
    faults: [{ index: 0, problem: expect.stringContaining('ENOENT') }],
  });
});
