import { type Contents, contentsOf, prune, type Share } from '../../store/pruning.js';
import { decodePack } from '../fragment/pack.js';
import { loweringFingerprint } from '../ingest/fingerprint.js';
import { stampOf } from '../ingest/stamps.js';

// What `devirt cache` does. It needs no engine.

export interface StoreReport extends Omit<Contents, 'shares'> {
  readonly store: string;
  /** `current` is this devirt's own, which comes first. */
  readonly lowerings: readonly (Share & { readonly current: boolean })[];
}

export function describeStore(store: string): StoreReport {
  const { shares, ...contents } = contentsOf(store);
  const own = loweringFingerprint();
  const lowerings = shares.map((share) => ({ ...share, current: share.lowering === own }));
  return { store, ...contents, lowerings: lowerings.sort((a, b) => Number(b.current) - Number(a.current)) };
}

/** Keeps what this devirt has made of files that are still as they were, or with `all` only what is in use. */
export function pruneStore(store: string, all: boolean): string | undefined {
  return prune(store, {
    lowering: all ? undefined : loweringFingerprint(),
    isCurrent: ({ path, stamp }) => stampOf(path)?.text === stamp,
    unitsIn: (pack) => decodePack(pack).map(([, { id }]) => id),
  });
}
