import { parentPort, workerData } from 'node:worker_threads';
import { plainError } from '../../protocol/errors.js';
import { Intake } from './intake.js';
import type { Order, PackedChange, Report, Setup } from './messages.js';

// The ingestion worker. It carries out orders one after another, so changes reach the query thread in order.

const { world, settleMillis } = workerData as Setup;
let intake: Intake;
let queue: Promise<void> = Promise.resolve();

function report(message: Report): void {
  const change = message.event === 'done' ? message.change : undefined;
  parentPort?.postMessage(message, change ? ([change.jdk.buffer, change.others.buffer] as ArrayBuffer[]) : []);
}

function done(change: PackedChange | undefined, id?: number): void {
  report({ event: 'done', id, change, state: intake.state });
}

function enqueue(work: () => Promise<void>, id?: number): void {
  queue = queue.then(work).catch((error: unknown) => {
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
    if (order.op === 'load' && intake.needsSync(order.params)) await takeIn();
    return done(await intake.announce(order.op, order.params), id);
  }
  if (order.op === 'start') intake = await Intake.open(world, report);
  done(await intake.sync(), id);
  if (order.op === 'start' && settleMillis !== undefined) {
    const { Watcher } = await import('./watcher.js');
    new Watcher(intake.classPath, settleMillis, enqueue, takeIn).start();
  }
}

parentPort?.on('message', ({ id, order }: { id: number; order: Order }) => enqueue(() => carryOut(order, id), id));
