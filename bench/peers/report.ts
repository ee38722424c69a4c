import { type Line, memoryIn } from '../processes.js';
import type { PeerRun, Verdict } from './peer.js';

/** Reads what `Report.java` printed, among whatever the peer did. */
export function parseReport(lines: readonly Line[]): PeerRun {
  const rows = (kind: string): string[][] =>
    lines.filter(({ text }) => text.startsWith(`@${kind}\t`)).map(({ text }) => text.split('\t').slice(1));
  const answered = lines.find(({ text }) => text === '@answered');
  if (!answered) throw new Error('gave no answer');
  const { reachableMethods, liveBytes, ...counts } = Object.fromEntries(
    rows('count').map(([name, count]) => [name, Number(count)]),
  );
  const verdicts = rows('verdict').map(([site, micros, targets]): Verdict => ({
    site,
    ...(targets === '?' ? {} : { targets: targets.split(' ').filter(Boolean) }),
    ...(micros === 'NaN' ? {} : { micros: Number(micros) }),
  }));
  const memory = memoryIn(rows('status').flat().join(' '));
  return { firstAnswerMillis: answered.millis, ...memory, liveBytes, reachableMethods, counts, verdicts };
}
