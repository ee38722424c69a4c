import { setTimeout } from 'node:timers/promises';
import type { Worker } from 'node:worker_threads';
import { causeOf, DevirtError } from '../../protocol/errors.js';
import type { Progress } from '../../protocol/events.js';
import type { Indexed } from './indexer.js';
import { startIngestionWorker } from './launch.js';
import type { Holdings, IngestState, Order, PackedChange, Report, Setup } from './messages.js';
import type { JournalPage } from './wish-journal.js';

export interface Delivery {
  /** Absent if nothing changed. */
  readonly change: PackedChange | undefined;
  readonly state: IngestState;
  /** The results of the order `lower`. */
  readonly lowered?: Indexed[];
}

export interface IngestListener {
  progress(progress: Progress): void;
  /** The watcher has found a change. */
  found(delivery: Delivery): void;
  warning(message: string): void;
  /** What the world has from the worker, once every delivery so far is in it. */
  holdings(): Promise<Holdings>;
  /** The world can no longer be kept up to date. */
  gaveUp(error: DevirtError): void;
}

interface Waiter {
  readonly order: Order;
  take(delivery: Delivery): void;
  fail(error: DevirtError): void;
  hasSeenCrash?: boolean;
}

/** How long the worker is given to store what makes the next start quick. */
const FINISH_MILLIS = 2000;
/** A worker is replaced no more often than this within `CRASH_MILLIS`. */
const MAX_CRASHES = 3;
const CRASH_MILLIS = 60_000;

/** The query thread's handle on the ingestion worker, which it replaces if it crashes. */
export class Ingestion {
  /** Resolves once the first revision is known to have come whole out of the store. */
  readonly verified: Promise<void>;
  /** Absent while it is being replaced. */
  private worker: Worker | undefined;
  private readonly waiting = new Map<number, Waiter>();
  private lastId = 0;
  /** Absent until the first revision has come. */
  private state: IngestState | undefined;
  private journal: JournalPage[] = [];
  private crashedAt: number[] = [];
  private verdict: { resolve(): void; reject(error: DevirtError): void } | undefined;
  private failure: DevirtError | undefined;
  private isClosed = false;

  /** `worker` is from `startIngestionWorker`, with the same `setup`. */
  constructor(
    private readonly setup: Setup,
    worker: Worker,
    private readonly listener: IngestListener,
  ) {
    this.verified = new Promise((resolve, reject) => (this.verdict = { resolve, reject }));
    this.verified.catch(() => undefined);
    this.employ(worker);
  }

  /** `take` is called in the order in which the worker made its changes, the watcher's included. */
  order<T>(order: Order, take: (delivery: Delivery) => Promise<T>): Promise<T> {
    if (this.failure) return Promise.reject(this.failure);
    const id = ++this.lastId;
    this.worker?.postMessage({ id, order });
    return new Promise((resolve, fail) => {
      this.waiting.set(id, { order, take: (delivery) => resolve(take(delivery)), fail });
    });
  }

  async close(): Promise<void> {
    this.isClosed = true;
    if (this.worker && this.waiting.size === 0) {
      const finished = this.order({ op: 'finish' }, () => Promise.resolve()).catch(() => undefined);
      await Promise.race([finished, setTimeout(FINISH_MILLIS, undefined, { ref: false })]);
    }
    await this.worker?.terminate();
  }

  private employ(worker: Worker): void {
    let cause = 'it ended without an error';
    // Whatever it has sent is received before `exit`, but maybe after `error`.
    this.worker = worker
      .on('message', (report: Report) => this.receive(report))
      .on('error', (error) => (cause = causeOf(error)))
      .on('exit', () => {
        this.worker = undefined;
        if (this.isClosed || this.failure) return;
        this.replace(new DevirtError('internal', `the ingestion worker crashed: ${cause}`)).catch((error: unknown) => {
          this.giveUp(error instanceof DevirtError ? error : new DevirtError('internal', causeOf(error)));
        });
      });
    for (const [id, { order }] of this.waiting) worker.postMessage({ id, order });
  }

  /** An order changes nothing until its report is here, so those that are waiting can be given again. */
  private async replace(crash: DevirtError): Promise<void> {
    const { state, journal } = this;
    const now = performance.now();
    this.crashedAt = [...this.crashedAt.filter((time) => now - time < CRASH_MILLIS), now];
    if (this.crashedAt.length > MAX_CRASHES || (state && this.verdict)) throw crash;
    this.listener.warning(`${crash.message}. Another takes its place.`);
    for (const [id, waiter] of [...this.waiting].slice(0, 1)) {
      // The order may be to blame.
      if (waiter.hasSeenCrash && state && this.waiting.delete(id)) waiter.fail(crash);
      waiter.hasSeenCrash = true;
    }
    const succession = state && { ...(await this.listener.holdings()), state, journal };
    if (!this.isClosed) this.employ(startIngestionWorker({ ...this.setup, succession }));
  }

  private giveUp(error: DevirtError): void {
    this.failure ??= error;
    this.listener.gaveUp(error);
    this.verdict?.reject(error);
    for (const { fail } of this.waiting.values()) fail(error);
    this.waiting.clear();
  }

  private receive(report: Report): void {
    if (this.failure) return;
    if (report.event === 'progress') return this.listener.progress(report);
    if (report.event === 'gave up') return this.giveUp(new DevirtError(report.code, report.message));
    if (report.event === 'verified') {
      this.verdict?.resolve();
      return void (this.verdict = undefined);
    }
    const waiter = this.waiting.get(report.id ?? 0);
    this.waiting.delete(report.id ?? 0);
    if (report.event === 'failed') {
      return waiter ? waiter.fail(new DevirtError(report.code, report.message)) : this.listener.warning(report.message);
    }
    const { change, state, lowered, page } = report;
    this.state = state;
    if (page?.isWhole) this.journal = [];
    if (page) this.journal.push(page);
    if (waiter) waiter.take({ change, state, lowered });
    else this.listener.found({ change, state, lowered });
  }
}
