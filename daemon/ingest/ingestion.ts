import { setTimeout } from 'node:timers/promises';
import type { Worker } from 'node:worker_threads';
import { causeOf, DevirtError } from '../../protocol/errors.js';
import type { Progress } from '../../protocol/events.js';
import type { Indexed } from './indexer.js';
import type { IngestState, Order, PackedChange, Report } from './messages.js';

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
  /** The worker has died, so the world can no longer be kept up to date. */
  crashed(error: DevirtError): void;
}

/** How long the worker is given to store what makes the next start quick. */
const FINISH_MILLIS = 2000;

/** The query thread's handle on the ingestion worker. */
export class Ingestion {
  private readonly waiting = new Map<number, { take(delivery: Delivery): void; fail(error: DevirtError): void }>();
  private lastId = 0;

  /** `worker` is from `startIngestionWorker`. */
  constructor(
    private readonly worker: Worker,
    private readonly listener: IngestListener,
  ) {
    worker
      .on('message', (report: Report) => this.receive(report))
      .on('error', (cause) => {
        const error = new DevirtError('internal', `the ingestion worker crashed: ${causeOf(cause)}`);
        for (const { fail } of this.waiting.values()) fail(error);
        listener.crashed(error);
      });
  }

  /** `take` is called in the order in which the worker made its changes, the watcher's included. */
  order<T>(order: Order, take: (delivery: Delivery) => Promise<T>): Promise<T> {
    const id = ++this.lastId;
    this.worker.postMessage({ id, order });
    return new Promise((resolve, fail) => this.waiting.set(id, { take: (delivery) => resolve(take(delivery)), fail }));
  }

  async close(): Promise<void> {
    if (this.waiting.size === 0) {
      const finished = this.order({ op: 'finish' }, () => Promise.resolve()).catch(() => undefined);
      await Promise.race([finished, setTimeout(FINISH_MILLIS, undefined, { ref: false })]);
    }
    await this.worker.terminate();
  }

  private receive(report: Report): void {
    if (report.event === 'progress') return this.listener.progress(report);
    const waiter = this.waiting.get(report.id ?? 0);
    this.waiting.delete(report.id ?? 0);
    if (report.event === 'failed') {
      return waiter ? waiter.fail(new DevirtError(report.code, report.message)) : this.listener.warning(report.message);
    }
    const delivery = { change: report.change, state: report.state, lowered: report.lowered };
    if (waiter) waiter.take(delivery);
    else this.listener.found(delivery);
  }
}
