import { parentPort, workerData } from 'node:worker_threads';
import { plainError } from '../../protocol/errors.js';
import { StoreSetAside } from '../../store/damage.js';
import { Store } from '../../store/store.js';
import { findJdk } from '../classfile/containers/jdk.js';
import { assertSameCode } from './basis.js';
import { loweringFingerprint } from './fingerprint.js';
import { collectIfGrown } from './garbage.js';
import { Intake } from './intake.js';
import type { Order, PackedChange, Report, Setup, Succession } from './messages.js';

// The ingestion worker. It carries out orders one after another, so changes reach the query thread in order.

/** The first answers go first. No change is lost meanwhile, since the watcher begins with a survey. */
const WATCH_AFTER_MILLIS = 20;

const { world, settleMillis, succession } = workerData as Setup;
let intake: Intake;
/** The query thread has ids of the store's rows. */
let isCommitted = succession !== undefined;
let queue: Promise<void> = Promise.resolve();

function report(message: Report): void {
  parentPort?.postMessage(message);
}

function done(change: PackedChange | undefined, id?: number): void {
  report({ event: 'done', id, change, state: intake.state, page: intake.nextPage() });
}

function giveUp(error: unknown): void {
  report({ event: 'gave up', ...plainError(error) });
}

function enqueue(work: () => Promise<void>, id?: number): void {
  queue = queue
    .then(work)
    .finally(() => started.then(tidy, () => undefined))
    .catch((error: unknown) => {
      report({ event: 'failed', id, ...plainError(error) });
    });
}

async function tidy(): Promise<void> {
  await intake.tidy();
  if (settleMillis !== undefined) collectIfGrown();
}

/** A failure is among the state's problems, until the watcher has tried again with success. */
async function takeIn(): Promise<void> {
  done(await intake.sync().catch(() => undefined));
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
  try {
    intake.verify();
  } catch (error) {
    return giveUp(error);
  }
  report({ event: 'verified' });
  watchSoon();
}

function watchSoon(): void {
  if (settleMillis === undefined) return;
  setTimeout(() => enqueue(() => watch(settleMillis)), WATCH_AFTER_MILLIS);
}

async function watch(settleMillis: number): Promise<void> {
  const { Watcher } = await import('./watcher.js');
  await intake.keepVersions();
  new Watcher(intake.classPath, settleMillis, enqueue, takeIn).start();
}

/** A store that turns out to be damaged is set aside, and the work begins again on a new one. */
async function start(notices: readonly string[] = []): Promise<PackedChange> {
  const jdk = world.jdk === 'none' ? undefined : findJdk(world.jdk);
  let store: Store | undefined;
  let opened: Intake | undefined;
  try {
    store = new Store({ path: world.store, lowering: loweringFingerprint() }, onDamage);
    intake = opened = await Intake.open(world, jdk, store, report);
    intake.notices = notices;
    const change = await intake.start();
    isCommitted = true;
    return change;
  } catch (error) {
    if (!(error instanceof StoreSetAside) || notices.length > 0) throw error;
    await opened?.close();
    store?.close();
    return start([`${error.notice}. It has been rebuilt.`]);
  }
}

async function succeed(from: Succession): Promise<undefined> {
  const { basis, jdk } = from.state;
  assertSameCode(basis);
  intake = await Intake.open(world, jdk && findJdk(jdk.home), new Store(basis.store, onDamage), report);
  intake.succeed(from);
  await takeIn();
  watchSoon();
}

function onDamage(error: StoreSetAside): void {
  if (isCommitted) giveUp(error);
}

// The first order is known, and the query thread may take a while yet to give it.
const started = succession ? succeed(succession) : start();
if (succession) queue = started.then(() => undefined, giveUp);
else started.catch(() => undefined);

parentPort?.on('message', ({ id, order }: { id: number; order: Order }) => enqueue(() => carryOut(order, id), id));
