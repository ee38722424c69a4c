import { parentPort } from 'node:worker_threads';
import { type Input, lower } from './lowering.js';

parentPort?.on('message', (inputs: Input[]) => {
  const results = inputs.map(lower);
  // A small buffer is a view of Node's shared pool, all of which would be copied with it.
  parentPort?.postMessage(
    results.map((result) => ('body' in result ? { ...result, body: new Uint8Array(result.body) } : result)),
  );
});
