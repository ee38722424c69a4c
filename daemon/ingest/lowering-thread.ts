import type { Worker } from 'node:worker_threads';
import { startWorker } from '../../boot/programs.js';
import type { EncodedUnit } from '../fragment/encode.js';
import { type Input, lower, type Problem } from './lowering.js';

type Results = (EncodedUnit | Problem)[];

export interface LoweringSetup {
  /** The fingerprint under which its results will be stored. */
  readonly lowering: string;
  /** For when questions are being answered meanwhile. */
  readonly givesWay: boolean;
}

/** Lowering makes many objects that die young. With room for them, few are ever copied. */
const YOUNG_GENERATION_MB = 24;
/** After that many workers have ended early, the batches are lowered in the calling thread. */
const MAX_WORKERS = 3;

/** A worker that lowers batches in the order in which they are handed to it. It starts with the first. */
export class LoweringThread {
  private worker: Worker | undefined;
  private workersLeft = MAX_WORKERS;
  private readonly waiting: { inputs: readonly Input[]; resolve(results: Results): void }[] = [];

  constructor(private readonly setup: LoweringSetup) {}

  lower(inputs: readonly Input[]): Promise<Results> {
    if (!this.worker && this.workersLeft === 0) return Promise.resolve(inputs.map(lower));
    const own = inputs.map((input) => ({ ...input, bytes: new Uint8Array(input.bytes) }));
    (this.worker ??= this.start()).postMessage(
      own,
      own.map(({ bytes }) => bytes.buffer),
    );
    return new Promise((resolve) => this.waiting.push({ inputs, resolve }));
  }

  async close(): Promise<void> {
    this.waiting.length = 0;
    await this.worker?.terminate();
  }

  private start(): Worker {
    const resourceLimits = { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB };
    this.workersLeft--;
    return startWorker('lowering', { resourceLimits, workerData: this.setup })
      .on('message', (results: Results) => this.waiting.shift()?.resolve(results))
      .on('error', () => undefined)
      .on('exit', () => {
        this.worker = undefined;
        for (const { inputs, resolve } of this.waiting.splice(0)) void this.lower(inputs).then(resolve);
      });
  }
}
