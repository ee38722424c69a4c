import type { Turn } from '../demand/clock.js';
import type { Job } from './scheduler.js';

const RUN = 64;

/** A merge sort that gives way when its turn is over. It may reorder `items`. */
export function* sorted<T>(items: T[], compare: (a: T, b: T) => number, turn: Turn): Job<T[]> {
  if (items.length <= RUN) return items.sort(compare);
  const left = yield* sorted(items.slice(0, items.length >> 1), compare, turn);
  const right = yield* sorted(items.slice(items.length >> 1), compare, turn);
  for (let [at, l, r] = [0, 0, 0]; at < items.length; at++) {
    const takesLeft = r === right.length || (l < left.length && compare(left[l], right[r]) <= 0);
    items[at] = takesLeft ? left[l++] : right[r++];
    if (at % RUN === 0 && performance.now() >= turn.endsAt) yield;
  }
  return items;
}
