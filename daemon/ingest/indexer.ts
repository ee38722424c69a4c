import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import type { Progress } from '../../protocol/events.js';
import type { NewUnit, Store } from '../../store/store.js';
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

/** A unit that is not in the store yet, and the number of its job. */
type Lowered = NewUnit & { readonly at: number };

const MAX_BATCH = 200;
const MIN_BATCH = 16;
/** A batch of unusually large files is lowered in parts, so that they are not all in memory at once. */
const MAX_BATCH_BYTES = 16 * 2 ** 20;
/** Below this many files, starting and warming up threads costs more than it saves. */
const MIN_JOBS_FOR_WORKERS = 4000;
const MAX_WORKERS = 6;
/** For each thread, so that it has work while this one writes to the store. */
const BATCHES_AT_HAND = 4;
/** A transaction rewrites a page of the index for nearly every unit, up to all of them, so few large ones are cheaper. */
const UNITS_PER_TRANSACTION = 1500;

/** Takes files into the store. A file whose hash is there already is not parsed. */
export class Indexer {
  /** How many class files this process has had to parse. */
  parsed = 0;
  private parsedAtRest = 0;
  /** The first revision is there, so questions are being answered. */
  private hasRested = false;
  /** They stay from one jar to the next, since each takes seconds to get up to speed. */
  private threads: LoweringThread[] = [];

  constructor(
    readonly store: Store,
    private readonly onProgress: (progress: Progress) => void,
  ) {}

  /** One result for each job, in order. */
  async index(source: string, jobs: readonly Job[]): Promise<Indexed[]> {
    const results = new Array<Indexed>(jobs.length);
    const lanes = this.lanesFor(jobs.length);
    const size = Math.max(MIN_BATCH, Math.min(MAX_BATCH, Math.ceil(jobs.length / lanes.length)));
    const unwritten: Lowered[] = [];
    const write = (): void => {
      const units = unwritten.splice(0);
      this.store
        .addUnits(units)
        .forEach((summary, index) => (results[units[index].at] = { summary, hash: units[index].hash }));
    };
    let [started, done] = [0, 0];
    const work = async (lowerer: Lowerer): Promise<void> => {
      while (started < jobs.length) {
        const [first, end] = [started, (started = Math.min(started + size, jobs.length))];
        const lowered = await this.lowerBatch(jobs, first, end, lowerer, results);
        if (unwritten.push(...lowered) >= UNITS_PER_TRANSACTION) write();
        done += end - first;
        if (jobs.length > MAX_BATCH) this.onProgress({ event: 'progress', source, done, total: jobs.length });
      }
    };
    try {
      await Promise.all(lanes.map(work));
    } finally {
      started = jobs.length;
    }
    write();
    return results;
  }

  /** To be called when a change has been taken in, or has failed. */
  async rest(): Promise<void> {
    this.parsedAtRest = this.parsed;
    this.hasRested = true;
    await Promise.all(this.threads.splice(0).map((thread) => thread.close()));
  }

  private lanesFor(jobs: number): Lowerer[] {
    if (jobs + this.parsed - this.parsedAtRest < MIN_JOBS_FOR_WORKERS || jobs < MIN_BATCH) {
      return [(inputs) => Promise.resolve(inputs.map(lower))];
    }
    while (this.threads.length < Math.min(availableParallelism(), MAX_WORKERS))
      this.threads.push(new LoweringThread({ lowering: this.store.opened.lowering, givesWay: this.hasRested }));
    const lowerers = this.threads.map(
      (thread): Lowerer =>
        (inputs) =>
          thread.lower(inputs),
    );
    return Array.from({ length: BATCHES_AT_HAND }, () => lowerers).flat();
  }

  /** Fills in the results that are in the store or are problems, and returns the others. */
  private async lowerBatch(
    jobs: readonly Job[],
    first: number,
    end: number,
    lowerer: Lowerer,
    results: Indexed[],
  ): Promise<Lowered[]> {
    const fresh: { at: number; hash: Uint8Array; input: Input }[] = [];
    let at = first;
    for (let held = 0; at < end && held < MAX_BATCH_BYTES; at++) {
      const { kind, location, read } = jobs[at];
      try {
        const bytes = read();
        // The name of a metadata file can decide how its content is read.
        const hash = kind === 'class' ? hashBytes(bytes) : hashBytes(`${kind} ${basename(location)}\n`, bytes);
        const summary = this.store.unit(hash);
        if (summary) results[at] = { summary, hash };
        else {
          fresh.push({ at, hash, input: { kind, location, bytes } });
          held += bytes.length;
        }
      } catch (error) {
        results[at] = problemWith(location, error);
      }
    }
    if (fresh.length === 0) return [];
    this.parsed += fresh.filter(({ input }) => input.kind === 'class').length;
    const lowered = await lowerer(fresh.map(({ input }) => input));
    const units = fresh.splice(0).flatMap(({ at, hash }, index) => {
      const result = lowered[index];
      if ('problem' in result) results[at] = result;
      return 'problem' in result ? [] : { ...result, at, hash };
    });
    return at < end ? units.concat(await this.lowerBatch(jobs, at, end, lowerer, results)) : units;
  }
}
