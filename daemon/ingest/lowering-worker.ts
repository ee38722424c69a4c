import { parentPort, workerData } from 'node:worker_threads';
import { type Input, lower } from './lowering.js';
import { giveWay } from './priority.js';

if (workerData === true) giveWay();

parentPort?.on('message', (inputs: Input[]) => {
  const results = inputs.map(lower);
  const buffers = results.flatMap((result) => ('body' in result ? (result.body.buffer as ArrayBuffer) : []));
  parentPort?.postMessage(results, buffers);
});
