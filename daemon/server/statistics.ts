import { createHistogram } from 'node:perf_hooks';
import { getHeapStatistics } from 'node:v8';
import type { Answer } from '../../protocol/answers.js';
import type { QueryStatistics, Status } from '../../protocol/status.js';

/** Counts the answers that clients have been given. */
export class Statistics {
  /** The missing classes that answers have met. */
  readonly metMissing = new Set<string>();
  private cacheHits = 0;
  private outOfBudget = 0;
  private readonly latency = createHistogram({ figures: 2 });

  count({ micros, cached, reason, missing }: Answer): void {
    if (cached) this.cacheHits++;
    if (reason === 'budget') this.outOfBudget++;
    if (missing) for (const name of missing) this.metMissing.add(name);
    this.latency.record(Math.max(micros, 1));
  }

  get queries(): QueryStatistics {
    const { latency, cacheHits, outOfBudget } = this;
    const [p50, p90, p99, p999, max] = [50, 90, 99, 99.9, 100].map((share) => latency.percentile(share));
    return { answered: latency.count, cacheHits, outOfBudget, latencyMicros: { p50, p90, p99, p999, max } };
  }
}

export function memoryInUse(): Status['memory'] {
  return { residentBytes: process.memoryUsage.rss(), heapBytes: getHeapStatistics().used_heap_size };
}
