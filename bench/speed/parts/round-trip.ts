// The round trip of a cached answer, beside that of a bare socket.
import { type Program, worldFlags } from '../../programs.js';
import { type Daemon, hardSitesOf, withDaemon } from '../devirt.js';
import { duration, JUDGED, judged, median, percentile } from '../figures.js';
import type { Part } from '../part.js';
import { answerIn, callsRequest, RawClient, withEcho } from '../raw-client.js';
import { type Key, rowOf, tableOf } from '../results.js';

const WARM_ROUNDS = 10;
const ROUNDS = 40;
const TRIPS_IN_A_ROUND = 500;
const TARGET = 1.5;

type Route = 'echo' | 'raw' | 'library';

interface Trips {
  readonly requestBytes: number;
  readonly replyBytes: number;
  readonly micros: Record<Route, number[]>;
}

const KEY: Key<Trips> = 'round-trip';

async function provedSite({ client }: Daemon, sites: readonly string[]): Promise<string> {
  for (const site of sites) {
    const { answers } = await client.calls([site], { budget: { steps: 1250 } });
    if (answers[0].verdict === 'monomorphic') return site;
  }
  throw new Error('no site is proved beyond the hierarchy');
}

async function measure(program: Program): Promise<Trips> {
  const sites = await hardSitesOf(program);
  return withDaemon(worldFlags(program), async (daemon) => {
    const site = await provedSite(daemon, sites);
    const request = callsRequest([site], {});
    const raw = await RawClient.toDaemon(daemon.socket);
    const { reply } = await raw.exchange(request);
    if (!answerIn(reply).cached) throw new Error(`the answer for ${site} was not cached`);
    const micros: Trips['micros'] = { echo: [], raw: [], library: [] };
    await withEcho(reply.length, async (echo) => {
      const trips: Record<Route, () => Promise<unknown>> = {
        echo: () => echo.exchange(request),
        raw: () => raw.exchange(request),
        library: () => daemon.client.calls([site]),
      };
      for (let round = -WARM_ROUNDS; round < ROUNDS; round++) {
        for (const route of ['echo', 'raw', 'library'] as const) {
          for (let trip = 0; trip < TRIPS_IN_A_ROUND; trip++) {
            const sentAt = performance.now();
            await trips[route]();
            if (round >= 0) micros[route].push((performance.now() - sentAt) * 1000);
          }
        }
      }
    });
    return { requestBytes: request.length, replyBytes: reply.length, micros };
  });
}

export const roundTrip: Part = {
  measure: ({ results, programs }) => results.measure(KEY, () => measure(programs[0])),

  tables({ results }) {
    const titles = { echo: 'bare echo', raw: 'devirt, by the same client', library: 'devirt, by its library' };
    const rows = (['echo', 'raw', 'library'] as const).map((route) =>
      rowOf([titles[route]], results.get(KEY), ({ requestBytes, replyBytes, micros }) => {
        const [ratio, ...verdict] = judged(median(micros[route]) / median(micros.echo), '≤', TARGET);
        const times = [0.5, 0.99].map((share) => duration(percentile(micros[route], share)));
        return [`${requestBytes} / ${replyBytes}`, ...times, ratio, ...(route === 'raw' ? verdict : ['', ''])];
      }),
    );
    return [tableOf(['round trip', 'bytes out / back', 'median', '99th percentile', ...JUDGED], rows)];
  },
};
