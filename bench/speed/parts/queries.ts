// Uncached queries at the sites that the hierarchy cannot resolve, beside WALA's.
import { setTimeout } from 'node:timers/promises';
import type { QueryOptions } from '../../../client-cli/index.js';
import { callsIn } from '../../corpus.js';
import type { PeerName, Verdict } from '../../peers/peer.js';
import { type Program, worldFlags } from '../../programs.js';
import { askOnce, hardSitesOf, withDaemon } from '../devirt.js';
import { duration, judged, outcome, percentile } from '../figures.js';
import type { Bench, Part } from '../part.js';
import { peerKey, programsFor } from '../peer-results.js';
import { type Cells, type Key, rowOf, tableOf } from '../results.js';
import { atSharedSites, type Recorded, tally } from '../verdicts.js';

const TARGET = 50;

interface Match {
  readonly name: string;
  readonly title: string;
  readonly options: QueryOptions;
  readonly peer: PeerName;
}

const MATCHES: readonly Match[] = [
  {
    name: 'regular',
    title: "`regular` at 50 steps, against WALA's field-based search at 50 nodes",
    options: { algorithm: 'regular', budget: { steps: 50 } },
    peer: 'wala-demand',
  },
  {
    name: 'default',
    title: "The default, `auto` at 2 ms, against WALA's field-based search at 50 nodes",
    options: {},
    peer: 'wala-demand',
  },
  {
    name: 'patient',
    title: "`auto` at 20 ms, against WALA's tuned context-sensitive policy",
    options: { budget: { micros: 20_000 } },
    peer: 'wala-tuned',
  },
];

/** How long the daemon is left alone once it is ready. An idle one reads ahead. */
const PAUSES = [
  { title: 'at once', millis: 0, isJudged: false },
  { title: 'after 3 s', millis: 3000, isJudged: true },
] as const;

type Pause = (typeof PAUSES)[number];

const HEADER = [
  ...['program', 'asked', 'sites', 'median', 'ratio', '99th percentile', 'ratio', `both ≥ ${TARGET}`],
  ...['proofs', 'as many', 'proofs where it ran', 'faults'],
];

const keyOf = (match: Match, { name }: Program, { millis }: Pause): Key<Verdict[]> =>
  `queries.${match.name}.${name}.${millis}`;

function runsOf({ peer }: Match, bench: Bench): { program: Program; pause: Pause }[] {
  return programsFor(peer, bench).flatMap((program) => PAUSES.map((pause) => ({ program, pause })));
}

/** Each cell has devirt's figure and then WALA's, if there is one. */
function cellsOf(tools: readonly (readonly Verdict[])[], recorded: Recorded, isJudged: boolean): Cells {
  const both = (figures: readonly (string | number)[]): string =>
    figures.map((figure) => figure.toLocaleString('en-US')).join(' / ');
  const [medians, tails] = [0.5, 0.99].map((share) =>
    tools.map((verdicts) =>
      percentile(
        verdicts.map(({ micros }) => micros ?? NaN),
        share,
      ),
    ),
  );
  // devirt counts whole microseconds, so a time can be zero.
  const ratios = [medians, tails].map(([own, peer]) => peer / Math.max(own, 1));
  const tallies = tools.map((verdicts) => tally(verdicts, recorded));
  const asMany = tallies.length > 1 ? outcome(tallies[0].proofs >= tallies[1].proofs) : 'not measured';
  return [
    tools[0].length,
    both(medians.map(duration)),
    judged(ratios[0], '≥', TARGET)[0],
    both(tails.map(duration)),
    judged(ratios[1], '≥', TARGET)[0],
    isJudged ? judged(Math.min(...ratios), '≥', TARGET)[2] : '',
    both(tallies.map(({ proofs }) => proofs)),
    isJudged ? asMany : '',
    both(tallies.map(({ proofsThatRan }) => proofsThatRan)),
    both(tallies.map(({ faults }) => faults)),
  ];
}

export const queries: Part = {
  async measure(bench) {
    for (const match of MATCHES) {
      for (const { program, pause } of runsOf(match, bench)) {
        await bench.results.measure(keyOf(match, program, pause), async () => {
          // Asking further sites would warm devirt up for longer than its peer.
          const answered = bench.results.get(peerKey(match.peer, program)).value?.verdicts.map(({ site }) => site);
          const sites = answered ?? (await hardSitesOf(program));
          return withDaemon(worldFlags(program), async ({ client }) => {
            if (pause.millis > 0) await setTimeout(pause.millis);
            return askOnce(client, sites, match.options);
          });
        });
      }
    }
  },

  tables(bench) {
    return MATCHES.flatMap((match) => {
      const rows = runsOf(match, bench).map(({ program, pause }) =>
        rowOf([program.name, pause.title], bench.results.get(keyOf(match, program, pause)), (own) => {
          const peer = bench.results.get(peerKey(match.peer, program)).value;
          const tools = peer ? atSharedSites(own, peer.verdicts) : [own];
          return cellsOf(tools, callsIn(program.recording), pause.isJudged);
        }),
      );
      return [`${match.title}:`, tableOf(HEADER, rows)];
    });
  },
};
