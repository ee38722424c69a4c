import type { Worker } from 'node:worker_threads';
import { startWorker } from '../../boot/programs.js';
import type { EncodedUnit } from '../fragment/encode.js';
import type { Input, Problem } from './lowering.js';

type Results = (EncodedUnit | Problem)[];

/** Lowering makes many objects that die young. With room for them, few are ever copied. */
const YOUNG_GENERATION_MB = 24;

/** A worker that lowers batches in the order in which they are handed to it. It starts with the first. */
export class LoweringThread {
  private worker: Worker | undefined;
  private readonly waiting: { resolve(results: Results): void; reject(error: unknown): void }[] = [];

  /** `givesWay` is for when questions are being answered meanwhile. */
  constructor(private readonly givesWay: boolean) {}

  lower(inputs: readonly Input[]): Promise<Results> {
    const own = inputs.map((input) => ({ ...input, bytes: new Uint8Array(input.bytes) }));
    (this.worker ??= this.start()).postMessage(
      own,
      own.map(({ bytes }) => bytes.buffer),
    );
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  async close(): Promise<void> {
    await this.worker?.terminate();
  }

  private start(): Worker {
    const resourceLimits = { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB };
    return startWorker('lowering', { resourceLimits, workerData: this.givesWay })
      .on('message', (results: Results) => this.waiting.shift()?.resolve(results))
      .on('error', (error) => this.waiting.splice(0).forEach(({ reject }) => reject(error)));
  }
}
