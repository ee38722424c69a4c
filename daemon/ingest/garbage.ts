import { getHeapStatistics } from 'node:v8';
import { runInNewContext } from 'node:vm';

const MIN_GARBAGE_BYTES = 2 ** 25;

let liveBytes = 0;
let collect: (() => void) | undefined;

/**
 * For a daemon's worker, between two orders. Each plan of the whole world leaves megabytes in the old generation, and V8
 * would let that grow to four times what is alive.
 */
export function collectIfGrown(): void {
  const usedBytes = getHeapStatistics().used_heap_size;
  liveBytes = Math.min(liveBytes, usedBytes);
  if (usedBytes - liveBytes < Math.max(MIN_GARBAGE_BYTES, liveBytes / 2)) return;
  // It is there once the query thread has tuned V8.
  collect ??= runInNewContext('globalThis.gc') as typeof collect;
  if (!collect) return;
  collect();
  liveBytes = getHeapStatistics().used_heap_size;
}
