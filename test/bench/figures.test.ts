import { describe, expect, it } from 'vitest';
import { duration, judged, median, percent, percentile, shareWithin, spread } from '../../bench/speed/figures.js';

const upTo = (count: number): number[] => Array.from({ length: count }, (_, at) => count - at);

describe('percentiles', () => {
  it('are the values of the nearest rank, in numeric order', () => {
    expect(median([100, 9, 20])).toBe(20);
    expect([0, 0.07, 0.5, 0.99, 1].map((share) => percentile(upTo(100), share))).toEqual([1, 7, 50, 99, 100]);
    expect(percentile(upTo(2000), 0.999)).toBe(1998);
  });

  it('are not a number when there is no value', () => {
    expect(median([])).toBeNaN();
  });
});

describe('shares', () => {
  it('count a value at the limit as within it', () => {
    expect(shareWithin([549, 550, 551, 552], 550)).toBe(0.5);
  });

  it('are never rounded up to the target', () => {
    expect([0.99899, 0.999, 1].map(percent)).toEqual(['99.89%', '99.90%', '100.00%']);
  });
});

describe('ratios', () => {
  it('are judged before they are rounded', () => {
    expect(judged(19.999, '≥', 20)).toEqual(['20', '≥ 20', '**missed**']);
    expect(judged(20, '≥', 20)[2]).toBe('met');
    expect(judged(1.51, '≤', 1.5)[2]).toBe('**missed**');
  });

  it('are neither met nor missed without both figures', () => {
    for (const ratio of [NaN, Infinity]) expect(judged(ratio, '≥', 2)).toEqual(['', '≥ 2', 'not measured']);
  });
});

it('prints a duration in the unit that it has after rounding', () => {
  expect([1.234, 999.6, 12_345, 999_600].map(duration)).toEqual(['1.23 µs', '1 ms', '12.3 ms', '1 s']);
});

it('spreads a sample over the whole list', () => {
  expect(spread([0, 1, 2, 3, 4, 5, 6, 7, 8, 9], 4)).toEqual([0, 2, 5, 7]);
  expect(spread([0, 1], 4)).toEqual([0, 1]);
});
