import type { ErrorCode } from '../../protocol/errors.js';
import type { Progress } from '../../protocol/events.js';
import type { LoadParams } from '../../protocol/requests.js';
import type { WorldOptions } from '../../protocol/world-options.js';
import type { Put } from '../program/bundle.js';
import type { Sent } from './definitions.js';
import type { Indexed } from './indexer.js';

// What passes between the query thread and the ingestion worker.

export interface Setup {
  readonly world: WorldOptions;
  /** Absent if the class path is not to be watched. */
  readonly settleMillis: number | undefined;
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
    }
  | { readonly event: 'failed'; readonly id?: number; readonly code: ErrorCode; readonly message: string };
