import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Shelf } from '../../daemon/fragment/shelf.js';
import { Bundle, type Put, rankOf } from '../../daemon/program/bundle.js';
import { bundleOf } from '../../daemon/program/bundler.js';
import { restore } from '../../daemon/program/restore.js';
import { compareSlots } from '../../daemon/program/unit.js';
import { finish, World } from '../../daemon/program/world.js';
import { Body } from '../../daemon/fragment/body.js';
import { bodySource, summaryOf } from '../support/memory-world.js';
import { Random, RandomProgram } from '../support/random-programs.js';

const KEYS = [0, 1, -1, 2 ** 30 - 1, -(2 ** 30), 2 ** 20, 2 ** 20 + 1, 77];
/** The last two have one rank, so only their text orders them. */
const SLOTS = [...Array.from({ length: 60 }, (_, at) => `p/Ç${at}`), 'costarring', 'liquid'];
const NOTHING = { put: [], remove: [], available: [], unavailable: [] };

test('the slots that stand for a collision do collide', () => expect(rankOf('costarring')).toBe(rankOf('liquid')));

test('units are found by slot and by key, in order, however they came', () => {
  const property = fc.property(fc.noShrink(fc.nat()), (seed) => {
    const random = new Random(seed);
    let lastId = 0;
    const unit = (slot: string): Put => {
      const outline = JSON.stringify([slot, 61, [[slot, 1, null]], []]);
      const keys = Int32Array.from(KEYS.filter(() => random.chance(0.4)));
      return { slot, fromJdk: false, summary: { id: ++lastId, outline, conversions: '', keys } };
    };
    const some = (share: number) => SLOTS.filter(() => random.chance(share));
    const model = new Map(some(0.5).map((slot) => [slot, unit(slot)]));
    const world = new World(bodySource);
    world.open(new Bundle(bundleOf([...model.values()])), []);
    const check = ({ units }: World) => {
      expect(SLOTS.map((slot) => units.get(slot)?.summary.id)).toEqual(
        SLOTS.map((slot) => model.get(slot)?.summary.id),
      );
      expect([...units.classNames()].sort()).toEqual([...model.keys()].sort());
      expect(units.classCount).toBe(model.size);
      const ordered = [...model.values()].map((put) => ({ ...put, rank: rankOf(put.slot) })).sort(compareSlots);
      expect(KEYS.map((key) => units.with(key).map(({ slot }) => slot))).toEqual(
        KEYS.map((key) => ordered.filter(({ summary }) => summary.keys.includes(key)).map(({ slot }) => slot)),
      );
    };
    // There are more bundles than a world keeps as segments.
    for (let step = 0; step < 40; step++) {
      const put = some(0.04).map(unit);
      const remove = some(0.02).filter((slot) => !put.some((other) => other.slot === slot));
      const staged = random.chance(0.8) ? finish(world.stage(new Bundle(bundleOf(put)))) : put;
      world.apply({ ...NOTHING, put: staged, remove });
      for (const slot of remove) model.delete(slot);
      for (const one of put) model.set(one.slot, one);
      check(world);
    }
    const copy = new World(bodySource);
    const { bundles, loose } = world.units.contents();
    restore(copy, bundles, loose, []);
    check(copy);
  });
  fc.assert(property, { seed: 1, numRuns: 15 });
});

test('a walk over the names misses no class that a bundle replaces meanwhile', () => {
  const put = SLOTS.map((slot) => {
    const outline = JSON.stringify([slot, 61, [[slot, 1, null]], []]);
    return { slot, fromJdk: false, summary: { id: 1, outline, conversions: '', keys: new Int32Array() } };
  });
  const world = new World(bodySource);
  world.open(new Bundle(bundleOf(put)), []);
  const names = world.units.classNames();
  const first = names.next().value;
  world.apply({ ...NOTHING, put: finish(world.stage(new Bundle(bundleOf(put)))) });
  expect(new Set([first, ...names])).toEqual(new Set(SLOTS));
});

test('a unit that has left its bundle does not keep it in memory', () => {
  const put = (slot: string): Put => {
    const outline = JSON.stringify([slot, 61, [[slot, 1, null]], []]);
    return { slot, fromJdk: false, summary: { id: 1, outline, conversions: '', keys: Int32Array.of(7) } };
  };
  const world = new World(bodySource);
  world.open(new Bundle(bundleOf([put('first')])), []);
  const gone = [...world.apply({ ...NOTHING, remove: ['first'] }).removed.values()];
  for (const slot of SLOTS) world.apply({ ...NOTHING, put: finish(world.stage(new Bundle(bundleOf([put(slot)])))) });
  const { loose } = world.units.contents();
  expect([gone.length, loose.length]).toEqual([1, SLOTS.length - 12]);
  for (const { summary } of [...gone, ...loose]) expect(summary.keys.buffer.byteLength).toBe(4);
});

test('a body reads the same after others have taken its place on the shelf', () => {
  const ids = [1, 2, 3].flatMap((seed) => {
    return [...new RandomProgram(new Random(seed)).units().values()].map((unit) => summaryOf(unit).id);
  });
  const contentOf = (body: Body) =>
    Array.from({ length: body.declarationCount }, (_, at) => [
      body.declaration(at),
      body.declaration(at).isMethod && body.locals(at),
    ]);
  const expected = ids.map((id) => contentOf(new Body(new Shelf(bodySource), id)));
  const shelf = new Shelf(bodySource, 1);
  const bodies = ids.map((id) => new Body(shelf, id));
  const random = new Random(1);
  for (let round = 0; round < 300; round++) {
    const at = random.below(ids.length);
    expect(contentOf(bodies[at])).toEqual(expected[at]);
  }
  expect(shelf.reads).toBeGreaterThan(2 * ids.length);
  expect(shelf.reads).toBeLessThan(300);
});
