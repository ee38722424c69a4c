// The daemon's memory after it has answered every site of h2.
import { type Memory, memoryOf } from '../../processes.js';
import { programNamed, worldFlags } from '../../programs.js';
import { fillStore, withDaemon } from '../devirt.js';
import { JUDGED, judged, mebibytes } from '../figures.js';
import type { Part } from '../part.js';
import { bestPeer } from '../peer-results.js';
import { type Key, rowOf, tableOf } from '../results.js';

const PROGRAM = 'h2';
const KEY: Key<Memory & { readonly sites: number }> = 'memory';

export const memory: Part = {
  measure: ({ results }) =>
    results.measure(KEY, async () => {
      const program = programNamed(PROGRAM);
      await fillStore(worldFlags(program));
      return withDaemon(worldFlags(program), async ({ client, status }) => {
        const { answers } = await client.calls([`${program.application}*`]);
        return { sites: answers.length, ...memoryOf(status.pid) };
      });
    }),

  tables({ results }) {
    const peer = bestPeer(results, programNamed(PROGRAM), 'residentBytes');
    const row = rowOf([PROGRAM], results.get(KEY), ({ sites, residentBytes, peakBytes }) => [
      sites,
      mebibytes(residentBytes),
      mebibytes(peakBytes),
      peer.title,
      peer.run ? mebibytes(peer.figure) : '',
      ...judged(peer.figure / residentBytes, '≥', 6),
    ]);
    return [
      tableOf(['program', 'sites', 'resident', 'at its peak', 'smallest peer', 'its resident', ...JUDGED], [row]),
    ];
  },
};
