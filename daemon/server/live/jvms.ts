import type { Answer } from '../../../protocol/answers.js';
import { DevirtError } from '../../../protocol/errors.js';
import type { AttachParams, DefineParams, DefineResult, ExposeParams, ReportParams } from '../../../protocol/live.js';
import type { QueryOptions } from '../../../protocol/requests.js';
import { Store } from '../../../store/store.js';
import type { Summary } from '../../fragment/summary.js';
import { subjectOf } from '../../guards/claims.js';
import type { Change } from '../../program/world.js';
import type { Peer } from '../peer.js';
import type { Job } from '../scheduler.js';
import type { Applied, Service } from '../service.js';
import { readAhead } from '../warm-up.js';
import { Activity } from './activity.js';
import { Audience } from './audience.js';
import { NO_CHANGE, Slots, type Stored } from './slots.js';

const WARM_UP_TURNS = 100;

/** A reply, and what it has to wait for. */
export interface Pending<T> {
  readonly result: T;
  readonly told: Promise<unknown> | undefined;
}

/** The JVMs that the daemon follows. Each is one connection, and its classes are in the world while that lasts. */
export class Jvms {
  readonly audience: Audience;
  private readonly attached = new Map<Peer, Activity>();
  private readonly slots: Slots;
  /** It is read on the query thread, because a JVM waits for each class and the worker is two more wake-ups away. */
  private store: Store | undefined;
  private warmed: Promise<void> | undefined;
  private lastJvm = 0;
  /** The world has the classes of a JVM that has gone. */
  private isKept = false;
  /** That JVM may still be loading more, so no answer can be guarded. */
  isStale = false;
  private isClosed = false;

  constructor(private readonly service: Service) {
    this.slots = new Slots(service.engine.world);
    this.audience = new Audience(service.announcer.peers);
  }

  async attach(peer: Peer, params: AttachParams): Promise<Pending<{ jvm: number }>> {
    if (this.attached.has(peer)) throw new DevirtError('bad-request', 'attach: this connection has a JVM already');
    this.store ??= new Store(this.service.basis.store, this.service.fail);
    const activity = new Activity(++this.lastJvm, params);
    this.attached.set(peer, activity);
    this.audience.add(activity);
    const { told } = await this.service.change(() => ({ ...NO_CHANGE, followsJvm: true }));
    return { result: { jvm: activity.jvm }, told };
  }

  async define(peer: Peer, { classes, prompt }: DefineParams): Promise<Pending<DefineResult>> {
    const activity = this.activityOf(peer, 'define');
    const sent = classes.filter(({ hash }) => !hash);
    const lowered = sent.length > 0 ? (await this.service.lower(sent)).reverse() : [];
    const [stored, wanted, unreadable]: [Stored[], number[], string[]] = [[], [], []];
    classes.forEach(({ name, hash, loader, jdk, hidden, replaces }, at) => {
      const found = hash ? { summary: this.summaryOf(hash) } : lowered.pop();
      if (found && 'problem' in found) {
        unreadable.push(name);
        this.service.announcer.notify({ event: 'warning', message: `${found.problem}. It counts as missing.` });
      } else if (found?.summary) {
        stored.push({ summary: found.summary, loader, jdk, hidden, replaces: this.summaryOf(replaces)?.id });
        activity.defined(classes[at]);
      } else wanted.push(at);
    });
    const { told } = await this.change(activity, () => ({ ...this.slots.define(activity.jvm, stored), unreadable }));
    return { result: { wanted }, told: prompt || stored.length + unreadable.length === 0 ? undefined : told };
  }

  async expose(peer: Peer, { members, own, prompt }: ExposeParams): Promise<Pending<object>> {
    const activity = this.activityOf(peer, 'expose');
    if (!own) activity.reflected(members);
    const { told } = await this.change(activity, () => this.slots.expose(activity.jvm, members));
    return { result: {}, told: prompt ? undefined : told };
  }

  report(peer: Peer, params: ReportParams): void {
    this.activityOf(peer, 'report').reported(params);
    if (params.hot?.length) this.warmed ??= this.service.scheduler.run(this.warmUp()).catch(() => undefined);
    void (this.warmed ?? Promise.resolve()).then(() => this.audience.tell());
  }

  /** Sees each answer with a guard that a connection is about to hold, and returns what to send it. */
  hold(holder: Peer, answer: Answer, guard: number, { inlinedInto }: QueryOptions): Answer {
    if (this.attached.size === 0 || !('site' in answer)) return answer;
    this.audience.held(guard, answer);
    // A probe does not know through which calls its method was reached.
    if (inlinedInto?.length) return answer;
    for (const [peer, { params }] of this.attached) {
      if (!params.audit || peer === holder || peer.guards.has(guard)) continue;
      peer.guards.add(guard);
      peer.send({ event: 'held', answer });
    }
    return answer;
  }

  /** A change on disk, with what the JVMs need to be left as they are. */
  amend(change: Change, isDryRun: boolean): Change {
    return this.slots.amend(change, isDryRun);
  }

  /** The world's units as they would be without any JVM. */
  withoutOwn(units: Change['put']): Change['put'] {
    return this.slots.withoutOwn(units);
  }

  closed(peer: Peer): void {
    this.audience.part(peer);
    const activity = this.attached.get(peer);
    if (!activity || this.isClosed) return;
    this.attached.delete(peer);
    activity.state = activity.isExiting ? 'exited' : 'lost';
    const { keep = false } = activity.params;
    if (keep) this.audience.tell();
    else this.audience.remove(activity);
    this.isKept ||= keep;
    if (keep && activity.isExiting) return;
    this.isStale ||= keep;
    const leave = (): Change => {
      this.revokeGuards();
      return keep
        ? NO_CHANGE
        : { ...this.slots.leave(activity.jvm), followsJvm: this.isKept || this.attached.size > 0 };
    };
    this.service.change(leave).catch(() => undefined);
  }

  close(): void {
    this.isClosed = true;
    this.store?.close();
  }

  /** The daemon may have started without a class to warm up on, and the first question is about the hottest method. */
  private *warmUp(): Job<void> {
    const rehearsals = readAhead(this.service.engine);
    try {
      for (let turn = 0; turn < WARM_UP_TURNS && !rehearsals.next().done; turn++) yield;
    } finally {
      rehearsals.return();
    }
  }

  /** Any answer may have been asked for on behalf of the JVM that nobody is watching any longer. */
  private revokeGuards(): void {
    const { engine, announcer, revision } = this.service;
    for (const { answer: old } of engine.cache.clear()) {
      if (old.guard === undefined) continue;
      announcer.evicted({ event: 'evicted', guard: old.guard, ...subjectOf(old), revision, old, reason: 'detached' });
    }
  }

  private async change(activity: Activity, plan: () => Change): Promise<Applied> {
    const applied = await this.service.change(() => {
      const change = activity.state === 'running' ? plan() : NO_CHANGE;
      return change.put.length + change.remove.length + (change.unreadable?.length ?? 0) > 0 ? change : undefined;
    });
    this.audience.tellSoon();
    return applied;
  }

  private summaryOf(hash: Uint8Array | undefined): Summary | undefined {
    return hash && this.store?.unit(hash);
  }

  private activityOf(peer: Peer, request: string): Activity {
    const activity = this.attached.get(peer);
    if (!activity) throw new DevirtError('bad-request', `${request}: send attach first`);
    return activity;
  }
}
