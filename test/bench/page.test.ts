import { describe, expect, it, vi } from 'vitest';
import { fillSection } from '../../bench/speed/page.js';
import { type Key, Results, rowOf, tableOf } from '../../bench/speed/results.js';
import { scratch } from '../support/scratch.js';

describe('a section of the page', () => {
  const page = 'Before\n<!-- load -->\nold\n<!-- end of load -->\nAfter\n';

  it('is replaced, and the prose around it is kept', () => {
    const filled = fillSection(page, 'load', 'new $&');
    expect(filled).toBe('Before\n<!-- load -->\n\nnew $&\n\n<!-- end of load -->\nAfter\n');
    expect(fillSection(filled, 'load', 'new $&')).toBe(filled);
  });

  it('must have its markers', () => {
    expect(() => fillSection(page, 'start', '')).toThrow('lacks <!-- start -->');
  });
});

describe('results', () => {
  vi.spyOn(console, 'error').mockReturnValue();
  const [good, bad, absent]: Key<number>[] = ['good', 'bad', 'absent'];

  it('give a table that says which measurements failed or were not made', async () => {
    const results = new Results(scratch(), false);
    await results.measure(bad, () => Promise.reject(new Error('a | b\nc')));
    await results.measure(good, () => Promise.resolve(1000));
    const rows = [good, bad, absent].map((key) => rowOf([key], results.get(key), (value) => [value, 2 * value]));
    expect(tableOf(['name', 'once', 'twice'], rows).split('\n').slice(2)).toEqual([
      '| good | 1,000 | 2,000 |',
      '| bad | a \\| b c |  |',
      '| absent | not run |  |',
    ]);
  });

  it('of an earlier run are taken only on request, and that is noted', async () => {
    const folder = scratch();
    await new Results(folder, false).measure(good, () => Promise.resolve(1));
    expect(new Results(folder, false).get(good)).toEqual({ error: 'not run' });
    const reusing = new Results(folder, true);
    expect([reusing.hasReused, reusing.get(good), reusing.hasReused]).toEqual([false, { value: 1 }, true]);
  });
});
