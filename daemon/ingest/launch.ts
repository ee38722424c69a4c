import type { Worker } from 'node:worker_threads';
import { startWorker } from '../../boot/programs.js';
import type { DaemonOptions, WorldOptions } from '../../protocol/world-options.js';
import type { Setup } from './messages.js';

/** The worker lives as long as the daemon, and so does this memory. */
const YOUNG_GENERATION_MB = 12;

export function setupFor(world: WorldOptions, { settleMillis }: DaemonOptions, watch: boolean): Setup {
  return { world, settleMillis: watch ? settleMillis : undefined };
}

/** This file imports next to nothing, so that the worker can start while the query thread is loading its own code. */
export function startIngestionWorker(setup: Setup): Worker {
  return startWorker('ingestion', {
    workerData: setup,
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
  });
}
