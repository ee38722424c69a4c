import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import type { Worker } from 'node:worker_threads';
import { badInput } from '../../protocol/errors.js';
import type { LoadParams, LoadResult } from '../../protocol/requests.js';
import type { Status } from '../../protocol/status.js';
import { configurationOf, type DaemonOptions, type WorldOptions } from '../../protocol/world-options.js';
import { BodyReader } from '../../store/body-reader.js';
import { NEWEST_VERSION } from '../classfile/class-file.js';
import { Engine, type Review } from '../guards/engine.js';
import type { Sent } from '../ingest/definitions.js';
import type { Basis } from '../ingest/basis.js';
import type { Indexed } from '../ingest/indexer.js';
import { type Delivery, Ingestion } from '../ingest/ingestion.js';
import { setupFor, startIngestionWorker } from '../ingest/launch.js';
import type { IngestState, PackedChange } from '../ingest/messages.js';
import { Bundle, type Put } from '../program/bundle.js';
import { Unit } from '../program/unit.js';
import { type Change, World } from '../program/world.js';
import { Announcer } from './announcer.js';
import { holdingsOf } from './holdings.js';
import { Expressions } from './expressions.js';
import { Jvms } from './live/jvms.js';
import { Queries } from './queries.js';
import { type Job, Scheduler } from './scheduler.js';
import { Session } from './session.js';
import { memoryInUse, Statistics } from './statistics.js';
import { tuneV8 } from './v8-flags.js';
import { readAhead, warmUp } from './warm-up.js';
import { Analyses } from './whole-program/analyses.js';

/** A change that is in the world. `told` resolves once every holder of a broken guard knows. */
export interface Applied {
  readonly result: LoadResult;
  readonly told: Promise<unknown>;
}

/** A command's user is waiting for its one batch. A daemon's has many questions to come. */
const COMMAND_WARM_UP_MILLIS = 25;
const DAEMON_WARM_UP_MILLIS = 200;

const WORKERS_END_MILLIS = 1000;

const NOTHING_TOUCHED: Review = { touched: 0, reproved: 0, invalidated: [] };

/** The engine with its ingestion worker. It is the same in a daemon and in a command that answers by itself. */
export class Service {
  readonly instance: string = randomUUID();
  readonly engine: Engine;
  readonly queries: Queries;
  readonly analyses: Analyses;
  readonly expressions: Expressions;
  readonly scheduler: Scheduler;
  readonly announcer: Announcer;
  readonly jvms: Jvms;
  /** Resolves when the first revision is in the world. */
  readonly ready: Promise<unknown>;
  /** Rejects if the world can no longer be kept up to date, which makes every guard worthless. */
  readonly failure: Promise<never>;
  fail: (error: unknown) => void = () => undefined;
  isReady = false;
  statistics = new Statistics();
  private readonly bodies: BodyReader;
  private readonly ingestion: Ingestion;
  private state: Omit<IngestState, 'basis'> & { basis?: Basis } = { jdk: undefined, parsed: 0, problems: [] };
  private newerVersion: string | undefined;
  private lastUpdate: Promise<unknown> = Promise.resolve();
  private allTold: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly options: WorldOptions,
    daemon: DaemonOptions,
    watch: boolean,
    worker: Worker = startIngestionWorker(setupFor(options, daemon, watch)),
  ) {
    this.bodies = new BodyReader(options.store, (error) => this.fail(error));
    this.engine = new Engine(new World(this.bodies, options.libraries.map(libraryPattern)), daemon.cacheBytes);
    this.queries = new Queries(this.engine);
    this.analyses = new Analyses(this.engine.world, () => this.basis);
    this.expressions = new Expressions(this.engine, options, () => this.basis);
    this.scheduler = new Scheduler(this.engine.turn);
    this.announcer = new Announcer(daemon.holderTimeoutMillis);
    this.jvms = new Jvms(this);
    this.engine.onEvicted = (event) => this.announcer.evicted(event);
    this.failure = new Promise((_, reject) => (this.fail = reject));
    this.failure.catch(() => undefined);
    this.ingestion = new Ingestion(setupFor(options, daemon, watch), worker, {
      progress: (progress) => this.announcer.notify(progress),
      found: (delivery) => void this.update(delivery, false).catch(() => undefined),
      warning: (message) => this.warn(message),
      holdings: () => this.whenSettled(() => holdingsOf(this.engine.world, this.jvms)),
      gaveUp: (error) => this.fail(error),
    });
    this.ready = this.ingestion.order({ op: 'start' }, async (delivery) => {
      tuneV8();
      try {
        this.open(delivery);
        if (watch) this.engine.reserve();
        await this.warmUp(watch ? DAEMON_WARM_UP_MILLIS : COMMAND_WARM_UP_MILLIS);
      } finally {
        // Damage to the store is also the better explanation for whatever else has gone wrong.
        await Promise.race([this.failure, this.ingestion.verified]);
      }
      this.isReady = true;
      if (watch) this.scheduler.whenIdle(readAhead(this.engine));
    });
    this.lastUpdate = this.ready.catch((error: unknown) => this.fail(error));
  }

  get revision(): number {
    return this.engine.world.revision;
  }

  get basis(): Basis {
    if (!this.state.basis) throw new Error('there is no first revision yet');
    return this.state.basis;
  }

  announce(op: 'load' | 'unload', params: LoadParams): Promise<Applied> {
    return this.ingestion.order({ op, params }, (delivery) => this.update(delivery, params.dryRun === true));
  }

  /** Takes in all that is on disk now. */
  sync(): Promise<Applied> {
    return this.ingestion.order({ op: 'sync' }, (delivery) => this.update(delivery, false));
  }

  /** Takes classes into the store, and loads none of them. */
  lower(classes: readonly Sent[]): Promise<Indexed[]> {
    // A decoded message's bytes are part of a larger buffer, all of which would be copied to the worker.
    const own = classes.map(({ name, bytes, shape }) => ({ name, bytes: bytes && new Uint8Array(bytes), shape }));
    return this.ingestion.order({ op: 'lower', classes: own }, ({ lowered = [], state }) => {
      this.state = { ...this.state, parsed: state.parsed };
      return Promise.resolve(lowered);
    });
  }

  status(): Status {
    const { world, cache } = this.engine;
    const isMissing = (name: string): boolean =>
      world.classes.isMissing(world.symbols.types.intern(name.replaceAll('.', '/')));
    const gaps = [...world.classes.missingSupertypes()].map((type) => world.symbols.printType(type));
    return {
      state: this.isReady ? 'ready' : 'indexing',
      instance: this.instance,
      revision: this.revision,
      pid: process.pid,
      classPath: this.options.classPath,
      jdk: this.state.jdk,
      store: this.options.store,
      configuration: configurationOf(this.options),
      classes: world.units.classCount,
      parsed: this.state.parsed,
      cache: { answers: cache.size, bytes: cache.bytes, maxBytes: cache.maxBytes },
      queries: this.statistics.queries,
      memory: memoryInUse(),
      clients: this.announcer.peers.size,
      missing: [...new Set([...gaps, ...[...this.statistics.metMissing].filter(isMissing)])].sort(),
      problems: this.newerVersion ? [...this.state.problems, this.newerVersion] : this.state.problems,
    };
  }

  async close(): Promise<void> {
    // A search that went on would take the closed store for a broken one.
    this.scheduler.halt();
    // The last connection to close removes the write-ahead log, but only if it may write.
    this.bodies.close();
    this.jvms.close();
    // A worker that is waiting for javac cannot be ended, and holders must hear soon that their guards are gone.
    const closed = Promise.all([this.analyses.close(), this.expressions.close()]);
    await Promise.race([closed, setTimeout(WORKERS_END_MILLIS, undefined, { ref: false })]);
    await this.ingestion.close();
  }

  /** Changes go into the world one at a time. `plan` is called when it is this one's turn. */
  change(plan: () => Change | undefined | Promise<Change | undefined>, dryRun = false): Promise<Applied> {
    const applied = this.lastUpdate.then(async (): Promise<Applied> => {
      const change = await plan();
      const counts = await this.scheduler.run(this.count(change));
      if (!change || dryRun) {
        const review = change ? this.engine.preview(change) : NOTHING_TOUCHED;
        return { result: { revision: this.revision, ...counts, ...review }, told: this.allTold };
      }
      const review = await this.scheduler.run(this.engine.apply(change));
      this.checkVersions(change.put);
      this.analyses.dropOutdated();
      this.expressions.dropOutdated();
      const { revision } = this;
      const totals = {
        loaded: counts.loaded + counts.replaced,
        unloaded: counts.unloaded,
        invalidated: review.invalidated.length,
      };
      const told = this.announcer.settle(review.invalidated, { event: 'settled', revision, ...totals });
      // A class may break what an earlier load broke already, so the holders of that must know as well.
      this.allTold = this.allTold.then(() => told);
      return { result: { revision, ...counts, ...review }, told: this.allTold };
    });
    this.lastUpdate = applied.catch((error: unknown) => this.fail(error));
    return applied;
  }

  /** Looks at the world between two changes. */
  private whenSettled<T>(look: () => T): Promise<T> {
    const seen = this.lastUpdate.then(look);
    this.lastUpdate = seen.catch(() => undefined);
    return seen;
  }

  private open({ change, state }: Delivery): void {
    const { world } = this.engine;
    if (!(change?.put instanceof SharedArrayBuffer)) throw new Error('the first revision has no bundle');
    const bundle = new Bundle(change.put);
    this.take(state);
    this.bodies.open(state.basis.store.identity);
    world.reserve(bundle.count + change.available.length);
    world.open(bundle, change.available);
    this.checkVersions(bundle.count > 0 ? [bundle.put(bundle.notes.newest)] : []);
    const settled = {
      event: 'settled',
      revision: this.revision,
      loaded: bundle.count,
      unloaded: 0,
      invalidated: 0,
    } as const;
    void this.announcer.settle([], settled);
  }

  private async warmUp(millis: number): Promise<void> {
    await warmUp(this.engine.world, millis, (channel) => new Session(this, channel, () => undefined, true));
    this.engine.forget();
    this.statistics = new Statistics();
  }

  private update({ change, state }: Delivery, dryRun: boolean): Promise<Applied> {
    return this.change(async () => {
      this.take(state);
      return change && this.jvms.amend(await this.unpack(change), dryRun);
    }, dryRun);
  }

  private take(state: IngestState): void {
    const known = new Set(this.state.problems);
    this.state = state;
    for (const problem of state.problems) if (!known.has(problem)) this.warn(problem);
  }

  private async unpack({ put, ...rest }: PackedChange): Promise<Change> {
    if (!(put instanceof SharedArrayBuffer)) return { ...rest, put };
    return { ...rest, put: await this.scheduler.run(this.scheduler.paced(this.engine.world.stage(new Bundle(put)))) };
  }

  private *count(change: Change | undefined): Job<Pick<LoadResult, 'loaded' | 'replaced' | 'unloaded'>> {
    const { put = [], remove = [] } = change ?? {};
    const { world, turn } = this.engine;
    let replaced = 0;
    for (let at = 0; at < put.length; at++) {
      if (world.units.has(put[at].slot)) replaced++;
      if (at > 0 && performance.now() >= turn.endsAt) yield;
    }
    return { loaded: put.length - replaced, replaced, unloaded: remove.length };
  }

  private checkVersions(put: readonly Put[]): void {
    if (this.newerVersion) return;
    const unit = put
      .map((one) => (one instanceof Unit ? one : this.engine.world.units.get(one.slot)))
      .find((unit) => unit && unit.version > NEWEST_VERSION);
    if (!unit) return;
    this.newerVersion = `${unit.label} has class file version ${unit.version}, and devirt knows versions up to ${NEWEST_VERSION}. Such classes are read as far as they are understood.`;
    this.warn(this.newerVersion);
  }

  private warn(message: string): void {
    this.announcer.notify({ event: 'warning', message });
  }
}

/** `com.acme.*` covers the subpackages too, and a class's name its nested classes. */
function libraryPattern(pattern: string): RegExp {
  if (!/^[^;[()\s]+$/.test(pattern))
    throw badInput(`--library ${pattern}: write a class or a package, such as com.acme.*`);
  const escaped = pattern
    .replaceAll('.', '/')
    .replace(/[$^+?{}|\\\]]/g, '\\$&')
    .replace(/\*+/g, '.*');
  return new RegExp(`^${escaped}(?:$|[$/])`);
}
