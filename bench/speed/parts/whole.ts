// Andersen's analysis from a program's main class, beside the peers' whole-program analyses.
import type { AnalyzeResult } from '../../../protocol/whole-program.js';
import { WHOLE_PROGRAM_PEERS } from '../../peers/peer.js';
import { type Program, worldFlags } from '../../programs.js';
import { devirt, fillStore, STORE } from '../devirt.js';
import { duration, JUDGED, judged } from '../figures.js';
import type { Part } from '../part.js';
import { bestPeer, programsFor } from '../peer-results.js';
import { type Key, rowOf, tableOf } from '../results.js';

const keyOf = ({ name }: Program): Key<{ millis: number; metrics: AnalyzeResult }> => `whole.${name}`;

export const whole: Part = {
  async measure(bench) {
    const { results } = bench;
    for (const program of programsFor('wala-01cfa', bench)) {
      await results.measure(keyOf(program), async () => {
        await fillStore(worldFlags(program));
        const analysis = ['analyze', '--main', program.main, '--algorithm', 'andersen', '--json'];
        const [line] = await devirt([...analysis, ...worldFlags(program), '--store', STORE], bench.limitSeconds).ended;
        return { millis: line.millis, metrics: JSON.parse(line.text) as AnalyzeResult };
      });
    }
  },

  tables(bench) {
    const { results } = bench;
    const rows = programsFor('wala-01cfa', bench).map((program) =>
      rowOf([program.name], results.get(keyOf(program)), ({ millis, metrics }) => {
        const peer = bestPeer(results, program, 'firstAnswerMillis', WHOLE_PROGRAM_PEERS);
        return [
          ...[duration(1000 * millis), metrics.reachableMethods],
          ...[peer.title, duration(1000 * peer.figure), peer.run?.reachableMethods ?? ''],
          ...judged(peer.figure / millis, '≥', 2),
        ];
      }),
    );
    const header = ['program', 'devirt', 'reachable methods', 'fastest peer', 'its time', 'its reachable methods'];
    return [tableOf([...header, ...JUDGED], rows)];
  },
};
