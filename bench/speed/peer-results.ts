import { PEER_NAMES, PEER_TITLES, type PeerName, type PeerRun } from '../peers/peer.js';
import type { Program } from '../programs.js';
import type { Bench } from './part.js';
import type { Key, Results } from './results.js';

export function peerKey(peer: PeerName, { name }: Program): Key<PeerRun> {
  return `peers.${peer}.${name}`;
}

const FEW_PROGRAMS: Readonly<Record<PeerName, readonly string[]>> = {
  'wala-demand': ['antlr', 'sablecc'],
  'wala-tuned': ['sablecc'],
  'wala-serial': ['h2'],
  'wala-01cfa': ['antlr'],
  spark: ['antlr'],
  'tai-e': ['antlr'],
};

export function programsFor(peer: PeerName, bench: Bench): readonly Program[] {
  return bench.few(FEW_PROGRAMS[peer]);
}

export interface Best {
  readonly title: string;
  /** Not a number if no peer has finished. */
  readonly figure: number;
  readonly run?: PeerRun;
}

/** The peer with the lowest figure, of those that finished. */
export function bestPeer(
  results: Results,
  program: Program,
  figure: 'firstAnswerMillis' | 'residentBytes',
  among: readonly PeerName[] = PEER_NAMES,
): Best {
  const finished = among.flatMap((peer) => {
    const run = results.get(peerKey(peer, program)).value;
    return run ? [{ title: PEER_TITLES[peer], figure: run[figure], run }] : [];
  });
  return finished.sort((a, b) => a.figure - b.figure)[0] ?? { title: 'none', figure: NaN };
}
