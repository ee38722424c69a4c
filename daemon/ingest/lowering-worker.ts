import { parentPort, workerData } from 'node:worker_threads';
import { loweringFingerprint } from './fingerprint.js';
import { type Input, lower } from './lowering.js';
import type { LoweringSetup } from './lowering-thread.js';
import { giveWay } from './priority.js';

const { lowering, givesWay } = workerData as LoweringSetup;
// After an upgrade this thread has other code than the one that started it, which then does the work itself.
if (loweringFingerprint() !== lowering) process.exit();
if (givesWay) giveWay();

parentPort?.on('message', (inputs: Input[]) => {
  const results = inputs.map(lower);
  const buffers = results.flatMap((result) => ('body' in result ? (result.body.buffer as ArrayBuffer) : []));
  parentPort?.postMessage(results, buffers);
});
