import { getHeapStatistics } from 'node:v8';
import { parentPort, workerData } from 'node:worker_threads';
import { MAX_ENTRY_BYTES } from '../../daemon/classfile/containers/limits.js';
import { Random } from './mutations.js';
import { type Supplies, type TargetName, TARGETS } from './targets.js';

export interface Order extends Supplies {
  readonly target: TargetName;
  readonly seed: number;
  readonly inputs: number;
  /** The number of the input that is being tried, and a count. Both are shared with the thread that watches. */
  readonly progress: { readonly current: Int32Array; readonly accepted: Int32Array };
}

export interface Fault {
  readonly index: number;
  readonly problem: string;
}

/** A file may claim as much as the stated limit, and a reader may believe it. */
const MAX_ALLOCATION = 2 * MAX_ENTRY_BYTES;

const { target: name, seed, inputs, progress, ...supplies } = workerData as Order;
const target = TARGETS[name].make(supplies);
parentPort?.postMessage('ready');
for (let index = progress.current[0]; index < inputs; index = Atomics.add(progress.current, 0, 1) + 1) {
  const input = target.generate(new Random(seed, index));
  const before = getHeapStatistics().external_memory;
  try {
    if (target.accepts(input)) progress.accepted[0]++;
    const allocated = getHeapStatistics().external_memory - before;
    if (allocated > MAX_ALLOCATION) throw new Error(`it allocated ${allocated} bytes`);
  } catch (error) {
    parentPort?.postMessage({ index, problem: (error as Error).stack ?? String(error) } satisfies Fault);
  }
}
