import { totalmem } from 'node:os';
import type { Worker } from 'node:worker_threads';
import { startWorker } from '../../../boot/programs.js';
import { causeOf, systemCode } from '../../../protocol/errors.js';
import type { AnalysisProgress } from '../../../protocol/whole-program.js';
import { encodePack, type PackEntry } from '../../fragment/pack.js';
import type { Basis } from '../../ingest/basis.js';
import type { Put } from '../../program/bundle.js';
import type { TypeId } from '../../program/symbols.js';
import type { Bundled } from '../../program/units.js';
import type { World } from '../../program/world.js';
import type { Job } from '../scheduler.js';
import type { Order, Report, Setup, Step } from './messages.js';

/** So few that packing them fits into a turn of the query thread. */
const UNITS_PER_ORDER = 32;
const NAMES_PER_ORDER = 512;

interface Waiting {
  resolve(step: Step): void;
  onProgress(progress: AnalysisProgress): void;
}

/** A worker for one revision of the world, as the query thread sees it. */
export class AnalysisThread {
  readonly revision: number;
  readonly ended: Promise<unknown>;
  /** The requests that are under way. */
  users = 0;
  private readonly worker: Worker;
  private readonly cancelled = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private readonly waiting = new Map<number, Waiting>();
  private readonly handover: Iterator<void>;
  private failure: Step | undefined;

  constructor(world: World, basis: Basis) {
    const { bundles, loose } = world.units.contents();
    const workerData: Setup & { bundles: Bundled[] } = {
      basis,
      libraries: world.libraries,
      cancelled: this.cancelled,
      bundles,
    };
    // The analysis watches its own limit, which a request can raise.
    const resourceLimits = { maxOldGenerationSizeMb: Math.round(totalmem() / 2 ** 20) };
    this.revision = world.revision;
    this.worker = startWorker('analysis', { workerData, resourceLimits })
      .on('message', (report: Report) => this.receive(report))
      .on('error', (error) => this.crashed(error))
      .on('exit', () => this.crashed(new Error('its worker has ended')));
    this.ended = new Promise((resolve) => this.worker.once('exit', resolve));
    this.handover = this.packs(world, loose, [...world.classes.availableTypes()]);
  }

  get isBusy(): boolean {
    return this.waiting.size > 0;
  }

  get hasCrashed(): boolean {
    return this.failure !== undefined;
  }

  /** Hands the world over, a little in each turn. Any job can go on where another was cancelled. */
  *prepare(): Job<void> {
    while (!this.handover.next().done) yield;
  }

  /** Never rejects. */
  step(order: Extract<Order, { id: number }>, onProgress: Waiting['onProgress']): Promise<Step> {
    if (this.failure) return Promise.resolve(this.failure);
    this.post(order);
    return new Promise((resolve) => this.waiting.set(order.id, { resolve, onProgress }));
  }

  post(order: Order): void {
    this.worker.postMessage(order);
  }

  /** The worker ends by itself, so that it can close its connection to the store. */
  close(): void {
    Atomics.store(this.cancelled, 0, 1);
    this.post({ op: 'close' });
  }

  private *packs({ symbols }: World, units: readonly Put[], available: readonly TypeId[]): Generator<void> {
    for (let at = 0; at < units.length;) {
      const { fromJdk } = units[at];
      const some: PackEntry[] = [];
      for (; some.length < UNITS_PER_ORDER && units[at]?.fromJdk === fromJdk; at++) {
        some.push([units[at].slot, units[at].summary]);
      }
      yield this.post({ op: 'units', pack: encodePack(some), fromJdk });
    }
    for (let at = 0; at < available.length; at += NAMES_PER_ORDER) {
      const names = available.slice(at, at + NAMES_PER_ORDER).map((type) => symbols.types.text(type));
      yield this.post({ op: 'available', names });
    }
  }

  private receive(report: Report): void {
    const waiting = this.waiting.get(report.id);
    if ('progress' in report) return waiting?.onProgress(report.progress);
    this.waiting.delete(report.id);
    waiting?.resolve(report.step);
  }

  private crashed(error: unknown): void {
    const code = systemCode(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? 'out-of-memory' : 'internal';
    this.failure ??= { error: { code, message: `the analysis ended without a result: ${causeOf(error)}` } };
    for (const { resolve } of this.waiting.values()) resolve(this.failure);
    this.waiting.clear();
  }
}
