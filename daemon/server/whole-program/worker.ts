import { parentPort, workerData } from 'node:worker_threads';
import { DevirtError, plainError } from '../../../protocol/errors.js';
import type { AnalysisProgress } from '../../../protocol/whole-program.js';
import { BodyReader } from '../../../store/body-reader.js';
import { decodePack } from '../../fragment/pack.js';
import { assertSameCode } from '../../ingest/basis.js';
import type { Put } from '../../program/bundle.js';
import { restore } from '../../program/restore.js';
import type { Bundled } from '../../program/units.js';
import { World } from '../../program/world.js';
import { Analyst } from './analyst.js';
import type { Order, Part, Report, Setup, Step } from './messages.js';

// The thread of the whole-program analyses. It has a world of its own, which stays at one revision.

const MILLIS_BETWEEN_REPORTS = 200;

const { basis, libraries, cancelled, bundles } = workerData as Setup & { bundles: Bundled[] };
const bodies = new BodyReader(basis.store.path);
const world = new World(bodies, libraries);
const put: Put[] = [];
const available: string[] = [];
const tasks = new Map<number, Generator<Part, unknown>>();
const analyst = new Analyst(world, pulse);
let current = 0;
let reportedAt = 0;
let lastProgress: AnalysisProgress | undefined;

function report(message: Report): void {
  parentPort?.postMessage(message);
}

function pulse(progress?: AnalysisProgress): void {
  if (Atomics.load(cancelled, 0) !== 0) throw new DevirtError('unavailable', 'the analysis was cancelled');
  if (!progress || performance.now() - reportedAt < MILLIS_BETWEEN_REPORTS) return;
  reportedAt = performance.now();
  report({ id: current, progress: (lastProgress = progress) });
}

function advance(id: number): Step {
  current = id;
  try {
    pulse();
    if (world.revision === 0) {
      assertSameCode(basis);
      bodies.open(basis.store.identity);
      restore(world, bundles, put, available);
    }
    const step = tasks.get(id)?.next();
    return step && !step.done ? { part: step.value } : { result: step?.value };
  } catch (error) {
    return { error: plainError(error) };
  } finally {
    if (lastProgress) report({ id, progress: { ...lastProgress, done: true } });
    lastProgress = undefined;
  }
}

parentPort?.on('message', (order: Order) => {
  switch (order.op) {
    case 'units':
      for (const [slot, summary] of decodePack(order.pack)) put.push({ slot, summary, fromJdk: order.fromJdk });
      return;
    case 'available':
      return void available.push(...order.names);
    case 'start':
      tasks.set(order.id, analyst.carryOut(order.task));
      return report({ id: order.id, step: advance(order.id) });
    case 'next':
      return report({ id: order.id, step: advance(order.id) });
    case 'drop':
      // It may have files open.
      tasks.get(order.id)?.return(undefined);
      return void tasks.delete(order.id);
    case 'close':
      bodies.close();
      return parentPort?.close();
  }
});
