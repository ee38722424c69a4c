// Runs the peers, whose figures the other parts are held against, and checks their answers against the recordings.
import { callsIn } from '../../corpus.js';
import { runSpark, runTaie, runWala, type Task } from '../../peers/drivers.js';
import { PEER_TITLES, type PeerName, type PeerRun } from '../../peers/peer.js';
import type { Program } from '../../programs.js';
import { locatedHardSitesOf } from '../devirt.js';
import { duration, mebibytes } from '../figures.js';
import type { Bench, Part } from '../part.js';
import { peerKey, programsFor } from '../peer-results.js';
import { type Key, rowOf, tableOf } from '../results.js';
import { tally } from '../verdicts.js';

const RUNNERS: Readonly<Record<PeerName, (task: Task) => Promise<PeerRun>>> = {
  'wala-demand': (task) => runWala(task, 'field-based'),
  'wala-tuned': (task) => runWala(task, 'tuned'),
  'wala-01cfa': (task) => runWala(task, '0-1-cfa'),
  // The serial collector keeps the smallest heap.
  'wala-serial': (task) => runWala({ ...task, collector: 'Serial' }, '0-1-cfa'),
  spark: runSpark,
  'tai-e': (task) => runTaie(task),
};

const askedKey = ({ name }: Program): Key<string[]> => `peers.asked.${name}`;

function runsOf(bench: Bench): { program: Program; peer: PeerName }[] {
  return bench.programs.flatMap((program) =>
    bench.peers.filter((peer) => programsFor(peer, bench).includes(program)).map((peer) => ({ program, peer })),
  );
}

export const peers: Part = {
  async measure(bench) {
    const { results } = bench;
    for (const program of bench.programs) {
      await results.measure(askedKey(program), async () => (await locatedHardSitesOf(program)).map(({ site }) => site));
    }
    for (const { program, peer } of runsOf(bench)) {
      await results.measure(peerKey(peer, program), async () =>
        RUNNERS[peer]({ program, limitSeconds: bench.limitSeconds, sites: await locatedHardSitesOf(program) }),
      );
    }
  },

  tables(bench) {
    const rows = runsOf(bench).map(({ program, peer }) =>
      rowOf([program.name, PEER_TITLES[peer]], bench.results.get(peerKey(peer, program)), (run) => {
        const recorded = callsIn(program.recording);
        const asked = bench.results.get(askedKey(program)).value ?? [];
        const reached = new Set(run.verdicts.map(({ site }) => site));
        const { proofs, faults } = tally(run.verdicts, recorded);
        return [
          duration(1000 * run.firstAnswerMillis),
          ...[run.residentBytes, run.liveBytes].map(mebibytes),
          run.reachableMethods,
          `${reached.size.toLocaleString('en-US')} of ${asked.length.toLocaleString('en-US')}`,
          proofs,
          faults,
          asked.filter((site) => recorded.has(site) && !reached.has(site)).length,
        ];
      }),
    );
    const costs = ['first answer', 'resident', 'live heap', 'reachable methods'];
    const answers = ['hard sites reached', 'proofs', 'faults', 'ran, but not reached'];
    return [tableOf(['program', 'peer', ...costs, ...answers], rows)];
  },
};
