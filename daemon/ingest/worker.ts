import { parentPort, workerData } from 'node:worker_threads';
import { plainError } from '../../protocol/errors.js';
import { Intake } from './intake.js';
import type { Order, PackedChange, Report, Setup } from './messages.js';

// The ingestion worker. It carries out orders one after another, so changes reach the query thread in order.

/** The first answers go first. No change is lost meanwhile, since the watcher begins with a survey. */
const WATCH_AFTER_MILLIS = 20;

const { world, settleMillis } = workerData as Setup;
let intake: Intake;
let queue: Promise<void> = Promise.resolve();

function report(message: Report): void {
  parentPort?.postMessage(message);
}

function done(change: PackedChange | undefined, id?: number): void {
  report({ event: 'done', id, change, state: intake.state });
}

function enqueue(work: () => Promise<void>, id?: number): void {
  queue = queue
    .then(work)
    .finally(() =>
      started.then(
        () => intake.tidy(),
        () => undefined,
      ),
    )
    .catch((error: unknown) => {
      report({ event: 'failed', id, ...plainError(error) });
    });
}

async function takeIn(): Promise<void> {
  done(await intake.sync());
}

async function carryOut(order: Order, id: number): Promise<void> {
  if (order.op === 'lower') {
    const lowered = await intake.lower(order.classes);
    return report({ event: 'done', id, lowered, state: intake.state });
  }
  if ('params' in order) {
    if (intake.needsSync(order.op, order.params)) done(await intake.syncAll());
    return done(await intake.announce(order.op, order.params), id);
  }
  if (order.op === 'finish') return done(undefined, id);
  if (order.op === 'sync') return done(await intake.sync(), id);
  done(await started, id);
  if (settleMillis === undefined) return;
  setTimeout(() => enqueue(() => watch(settleMillis)), WATCH_AFTER_MILLIS);
}

async function watch(settleMillis: number): Promise<void> {
  const { Watcher } = await import('./watcher.js');
  await intake.keepVersions();
  new Watcher(intake.classPath, settleMillis, enqueue, takeIn).start();
}

// The first order is known, and the query thread may take a while yet to give it.
const started = Intake.open(world, report).then(async (opened) => (intake = opened).start());
started.catch(() => undefined);

parentPort?.on('message', ({ id, order }: { id: number; order: Order }) => enqueue(() => carryOut(order, id), id));
