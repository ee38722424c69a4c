// Joins the tools' verdicts by site, and holds them against a recording.
import type { Verdict } from '../peers/peer.js';

/** The methods that each site ran. */
export type Recorded = ReadonlyMap<string, readonly string[]>;

/** Both lists, cut down to the sites that are in both. */
export function atSharedSites(a: readonly Verdict[], b: readonly Verdict[]): [Verdict[], Verdict[]] {
  const within = (own: readonly Verdict[], other: readonly Verdict[]): Verdict[] => {
    const sites = new Set(other.map(({ site }) => site));
    return own.filter(({ site }) => sites.has(site));
  };
  return [within(a, b), within(b, a)];
}

export interface Tally {
  /** Verdicts of at most one target that the run does not contradict. */
  readonly proofs: number;
  /** Those of them at sites that ran. */
  readonly proofsThatRan: number;
  /** Lists of targets that lack one which ran. */
  readonly faults: number;
}

/** A peer does not say which class made a lambda, so any of its lambdas may be the one that ran. */
function covers(target: string, ran: string): boolean {
  return target === ran || (target.startsWith('lambda:?') && ran.startsWith('lambda:'));
}

export function tally(verdicts: readonly Verdict[], recorded: Recorded): Tally {
  const isFault = ({ site, targets }: Verdict): boolean =>
    targets !== undefined && (recorded.get(site) ?? []).some((ran) => !targets.some((target) => covers(target, ran)));
  const proofs = verdicts.filter((verdict) => verdict.targets && verdict.targets.length <= 1 && !isFault(verdict));
  return {
    proofs: proofs.length,
    proofsThatRan: proofs.filter(({ site }) => recorded.has(site)).length,
    faults: verdicts.filter(isFault).length,
  };
}
