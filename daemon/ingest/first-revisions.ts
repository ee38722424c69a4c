import type { WorldOptions } from '../../protocol/world-options.js';
import type { Store } from '../../store/store.js';
import type { Jdk } from '../classfile/containers/jdk.js';
import type { Inventory } from './class-path.js';
import { hashBytes } from './stamps.js';

export interface FirstRevision {
  readonly bundle: SharedArrayBuffer;
  readonly available: readonly string[];
  readonly problems: readonly string[];
}

interface Facts extends Omit<FirstRevision, 'bundle'> {
  readonly bytes: number;
  readonly inventory: Inventory;
}

/** With fewer bytes in its bundle, a first revision is made about as quickly as it is read. */
const MIN_BYTES = 2 ** 18;

/** Keeps the first revision for a set of options in the store, with the stamps of the files that it was made from. */
export class FirstRevisions {
  /** Throws if the revision that was recalled is damaged. */
  verify: (() => void) | undefined;
  private readonly key: Uint8Array;

  constructor(
    private readonly store: Store,
    { classPath, cwd, loaded, reflection }: WorldOptions,
    jdk: Jdk | undefined,
    selectionFingerprint: string,
  ) {
    const options = JSON.stringify([classPath, cwd, loaded, reflection, jdk]);
    this.key = hashBytes(selectionFingerprint, options);
  }

  recall(isOnDisk: (inventory: Inventory) => boolean): FirstRevision | undefined {
    let revision: FirstRevision | undefined;
    this.verify = this.store.readStart(this.key, (text) => {
      const { bytes, inventory, available, problems } = JSON.parse(text) as Facts;
      if (!isOnDisk(inventory)) return undefined;
      revision = { bundle: new SharedArrayBuffer(bytes), available, problems };
      return new Uint8Array(revision.bundle);
    });
    return revision;
  }

  remember({ bundle, available, problems }: FirstRevision, inventory: Inventory): void {
    if (bundle.byteLength < MIN_BYTES) return;
    const facts: Facts = { bytes: bundle.byteLength, inventory, available, problems };
    this.store.addStart(this.key, JSON.stringify(facts), new Uint8Array(bundle));
  }
}
