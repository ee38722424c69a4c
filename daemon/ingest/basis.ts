import { DevirtError } from '../../protocol/errors.js';
import type { OpenedStore } from '../../store/store.js';
import { loweringFingerprint, selectionFingerprint } from './fingerprint.js';

/** What a world's ids and bundles rest on. A thread that joins in later must have the same. */
export interface Basis {
  readonly store: OpenedStore;
  readonly selection: string;
}

/** A new thread runs what is on disk, which an upgrade may have changed since the process began. */
export function assertSameCode({ store, selection }: Basis): void {
  if (loweringFingerprint() !== store.lowering || selectionFingerprint() !== selection)
    throw new DevirtError('unavailable', "devirt's own files were changed while it was running. Start it again.");
}
