import type { ErrorCode } from '../../protocol/errors.js';
import type { Progress } from '../../protocol/events.js';
import type { LoadParams } from '../../protocol/requests.js';
import type { WorldOptions } from '../../protocol/world-options.js';
import type { Put } from '../program/bundle.js';
import type { Bundled } from '../program/units.js';
import type { Sent } from './definitions.js';
import type { Basis } from './basis.js';
import type { Indexed } from './indexer.js';
import type { JournalPage } from './wish-journal.js';

// What passes between the query thread and the ingestion worker.

export interface Setup {
  readonly world: WorldOptions;
  /** Absent if the class path is not to be watched. */
  readonly settleMillis: number | undefined;
  /** Present if the worker takes the place of one that crashed after the first revision. */
  readonly succession?: Succession;
}

/** The units in the world, and the classes that are at hand without being loaded. */
export interface Holdings {
  readonly bundles: readonly Bundled[];
  readonly loose: readonly Put[];
  readonly available: readonly string[];
}

export interface Succession extends Holdings {
  readonly state: IngestState;
  readonly journal: readonly JournalPage[];
}

export type Order =
  /** `finish` does nothing, so its reply says that all before it is in the store. */
  | { readonly op: 'start' | 'sync' | 'finish' }
  | { readonly op: 'load' | 'unload'; readonly params: LoadParams }
  | { readonly op: 'lower'; readonly classes: readonly Sent[] };

/** A `Change`. The first one, and any that is large, has its units in a bundle. */
export interface PackedChange {
  readonly put: readonly Put[] | SharedArrayBuffer;
  readonly remove: readonly string[];
  readonly available: readonly string[];
  readonly unavailable: readonly string[];
}

export interface IngestState {
  readonly basis: Basis;
  readonly jdk: { readonly home: string; readonly version: number } | undefined;
  readonly parsed: number;
  /** Everything that is wrong at present. */
  readonly problems: readonly string[];
}

/** `id` is absent for a change that the watcher found. */
export type Report =
  | Progress
  | {
      readonly event: 'done';
      readonly id?: number;
      readonly change?: PackedChange;
      readonly state: IngestState;
      readonly lowered?: Indexed[];
      readonly page?: JournalPage;
    }
  | { readonly event: 'verified' }
  | { readonly event: 'gave up'; readonly code: ErrorCode; readonly message: string }
  | { readonly event: 'failed'; readonly id?: number; readonly code: ErrorCode; readonly message: string };
