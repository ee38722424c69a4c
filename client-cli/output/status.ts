import type { QueryStatistics, Status } from '../../protocol/status.js';
import { aligned, type Cell, count, figure, megabytes } from './terminal.js';

const MAX_MISSING_SHOWN = 20;

export function showStatus(status: Status, socket: string): string[] {
  const { jdk, cache, missing } = status;
  // A daemon of an earlier release has neither.
  const { queries, memory }: Partial<Status> = status;
  const list = (label: string, items: readonly string[]): Cell[][] =>
    items.map((item, at) => [at === 0 ? label : '', item]);
  const more =
    missing.length > MAX_MISSING_SHOWN ? [`and ${missing.length - MAX_MISSING_SHOWN} more, which --json lists`] : [];
  return aligned([
    ['state', `${status.state}, revision ${status.revision}, process ${status.pid}`],
    ['socket', socket],
    ['class path', status.classPath ?? 'none'],
    ['JDK', jdk ? `${jdk.version} at ${jdk.home}` : 'none'],
    ['store', status.store],
    [
      'classes',
      `${count(status.classes, 'class', 'classes')} loaded, ${count(status.parsed, 'file')} parsed since the start`,
    ],
    ['cache', `${count(cache.answers, 'answer')}, ${megabytes(cache.bytes)} of ${megabytes(cache.maxBytes)}`],
    ...(queries?.answered ? showQueries(queries) : []),
    ...list('memory', memory ? [`${megabytes(memory.residentBytes)} resident`] : []),
    ...list('missing', [...missing.slice(0, MAX_MISSING_SHOWN), ...more]),
    ...list('problems', status.problems),
  ]);
}

function showQueries({ answered, cacheHits, outOfBudget, latencyMicros }: QueryStatistics): Cell[][] {
  const [hits, out, p50, p99, max] = [
    cacheHits,
    outOfBudget,
    latencyMicros.p50,
    latencyMicros.p99,
    latencyMicros.max,
  ].map(figure);
  return [
    ['queries', `${count(answered, 'answer')}, ${hits} from the cache, ${out} out of budget`],
    ['latency', `${p50} µs at the median, ${p99} µs at the 99th percentile, ${max} µs at most`],
  ];
}
