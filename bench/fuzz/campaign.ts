import { Worker } from 'node:worker_threads';
import type { Supplies, TargetName } from './targets.js';
import type { Fault, Order } from './worker.js';

export interface Plan {
  readonly target: TargetName;
  readonly seed: number;
  readonly inputs: number;
  /** The processor time after which one input counts as a hang. */
  readonly hangMillis: number;
}

export interface Outcome {
  readonly accepted: number;
  /** The first input for each distinct problem. */
  readonly faults: readonly Fault[];
}

const HEAP_MB = 256;
const WATCH_MILLIS = 100;
/** A worker that is lost takes seconds, and a few such inputs are enough to work on. */
const MAX_LOSSES = 10;

function processorMillis(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Resolves with what ended the worker early, if anything did. */
function work(order: Order, hangMillis: number, report: (fault: Fault) => void): Promise<string | undefined> {
  const resourceLimits = { maxOldGenerationSizeMb: HEAP_MB, stackSizeMb: 1 };
  const worker = new Worker(new URL('./worker.js', import.meta.url), { workerData: order, resourceLimits });
  let [seen, since] = [-1, 0];
  let problem: string | undefined;
  let timer: NodeJS.Timeout | undefined;
  const watch = (): void => {
    const index = Atomics.load(order.progress.current, 0);
    if (index !== seen) [seen, since] = [index, processorMillis()];
    if (processorMillis() - since < hangMillis) return;
    problem = `it ran for over ${hangMillis} ms, on input ${index}`;
    void worker.terminate();
  };
  return new Promise((resolve) => {
    worker
      .on('message', (message: Fault | 'ready') => {
        if (message === 'ready') timer = setInterval(watch, WATCH_MILLIS);
        else report(message);
      })
      .on('error', (error) => (problem = error.stack))
      .on('exit', () => {
        clearInterval(timer);
        resolve(problem);
      });
  });
}

/** Runs the inputs in a worker with a small heap, so that a hang or a huge allocation is a finding like any other. */
export async function fuzz({ hangMillis, ...plan }: Plan, supplies: Supplies): Promise<Outcome> {
  const [current, accepted] = [0, 1].map(() => new Int32Array(new SharedArrayBuffer(4)));
  const faults = new Map<string, Fault>();
  const report = (fault: Fault): void => {
    const place = /^ +at .*/m.exec(fault.problem)?.[0] ?? fault.problem;
    if (!faults.has(place)) faults.set(place, fault);
  };
  for (let losses = 0; current[0] < plan.inputs && losses < MAX_LOSSES; losses++) {
    const problem = await work({ ...plan, ...supplies, progress: { current, accepted } }, hangMillis, report);
    if (problem !== undefined) report({ index: current[0]++, problem });
  }
  return { accepted: accepted[0], faults: [...faults.values()] };
}
