import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import type { Progress } from '../../protocol/events.js';
import type { Store } from '../../store/store.js';
import type { EncodedUnit } from '../fragment/encode.js';
import type { Summary } from '../fragment/summary.js';
import { type Input, type InputKind, lower, type Problem, problemWith } from './lowering.js';
import { LoweringThread } from './lowering-thread.js';
import { hashBytes } from './stamps.js';

export interface Job {
  readonly kind: InputKind;
  readonly location: string;
  read(): Uint8Array;
}

export type Indexed = { readonly summary: Summary; readonly hash: Uint8Array } | Problem;

type Lowerer = (inputs: Input[]) => Promise<(EncodedUnit | Problem)[]>;

const BATCH = 200;
/** Below this many files, starting and warming up threads costs more than it saves. */
const MIN_JOBS_FOR_WORKERS = 4000;
const MAX_WORKERS = 6;
/** For each thread, so that it has work while this one writes to the store. */
const BATCHES_AT_HAND = 3;

/** Takes files into the store. A file whose hash is there already is not parsed. */
export class Indexer {
  /** How many class files this process has had to parse. */
  parsed = 0;

  constructor(
    readonly store: Store,
    private readonly onProgress: (progress: Progress) => void,
  ) {}

  /** One result for each job, in order. */
  async index(source: string, jobs: readonly Job[]): Promise<Indexed[]> {
    const results = new Array<Indexed>(jobs.length);
    let [started, done] = [0, 0];
    const work = async (lowerer: Lowerer): Promise<void> => {
      while (started < jobs.length) {
        const first = started;
        const batch = jobs.slice(first, (started += BATCH));
        (await this.indexBatch(batch, lowerer)).forEach((result, at) => (results[first + at] = result));
        done += batch.length;
        if (jobs.length > BATCH) this.onProgress({ event: 'progress', source, done, total: jobs.length });
      }
    };
    if (jobs.length < MIN_JOBS_FOR_WORKERS) {
      await work((inputs) => Promise.resolve(inputs.map(lower)));
      return results;
    }
    const threads = Array.from({ length: Math.min(availableParallelism(), MAX_WORKERS) }, () => new LoweringThread());
    try {
      const lanes = Array.from({ length: BATCHES_AT_HAND }, () => threads).flat();
      await Promise.all(lanes.map((thread) => work((inputs) => thread.lower(inputs))));
    } finally {
      started = jobs.length;
      await Promise.all(threads.map((thread) => thread.close()));
    }
    return results;
  }

  private async indexBatch(jobs: readonly Job[], lowerer: Lowerer): Promise<Indexed[]> {
    const results: Indexed[] = [];
    const fresh: { at: number; hash: Uint8Array; input: Input }[] = [];
    jobs.forEach(({ kind, location, read }, at) => {
      try {
        const bytes = read();
        // The name of a metadata file can decide how its content is read.
        const hash = kind === 'class' ? hashBytes(bytes) : hashBytes(`${kind} ${basename(location)}\n`, bytes);
        const summary = this.store.unit(hash);
        if (summary) results[at] = { summary, hash };
        else fresh.push({ at, hash, input: { kind, location, bytes } });
      } catch (error) {
        results[at] = problemWith(location, error);
      }
    });
    if (fresh.length === 0) return results;
    this.parsed += fresh.filter(({ input }) => input.kind === 'class').length;
    const lowered = await lowerer(fresh.map(({ input }) => input));
    const good = fresh.flatMap(({ at, hash }, index) => {
      const result = lowered[index];
      if ('problem' in result) results[at] = result;
      return 'problem' in result ? [] : { ...result, at, hash };
    });
    this.store
      .addUnits(good)
      .forEach((summary, index) => (results[good[index].at] = { summary, hash: good[index].hash }));
    return results;
  }
}
