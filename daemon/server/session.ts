import type { AliasAnswer, Answer, CallAnswer } from '../../protocol/answers.js';
import type { Channel, Receiver } from '../../protocol/channel.js';
import { DevirtError, plainError } from '../../protocol/errors.js';
import { MAX_UNREAD_BYTES } from '../../protocol/limits.js';
import {
  type Batch,
  type BatchParams,
  type Params,
  PROTOCOL_VERSION,
  type QueryOptions,
  type Request,
  type Result,
} from '../../protocol/requests.js';
import { present } from '../demand/describe.js';
import { Expressions } from './expressions.js';
import type { Pending } from './live/jvms.js';
import { NoMatch } from './nearest.js';
import { Peer } from './peer.js';
import { ALIASES, type BatchKind, CALLS } from './questions.js';
import { type Handler, Reception } from './reception.js';
import { awaiting, type Job, type Running } from './scheduler.js';
import type { Service } from './service.js';
import { type Task, taskOf } from './whole-program/messages.js';

const ANSWERS_PER_PART = 32;
/** How long a client that is sent away has for reading why. */
const PARTING_MILLIS = 1000;

/** A result whose reply has to wait, while the connection's later requests need not. */
class Later {
  constructor(
    readonly until: Promise<unknown>,
    readonly result: () => unknown,
  ) {}
}

function* whenTold(pending: Promise<Pending<unknown>>): Job<unknown> {
  const { result, told } = yield* awaiting(pending);
  return told ? new Later(told, () => result) : result;
}

/** One connection: its handshake, and its requests, which are carried out in the order of their arrival. */
export class Session implements Receiver, Handler {
  private readonly peer: Peer;
  private readonly reception: Reception;
  private readonly queue: { request: Request; arrivedAt: number; bytes: number }[] = [];
  private queuedBytes = 0;
  private running: Running | undefined;
  private isWorking = false;
  private state: 'new' | 'open' | 'closed' = 'new';

  constructor(
    private readonly service: Service,
    private readonly channel: Channel,
    private readonly onStop: () => void,
    /** It need not wait for the service to be ready, since it is how the service gets ready. */
    private readonly isWarmUp = false,
  ) {
    this.peer = new Peer(channel, service.announcer.holderTimeoutMillis);
    this.reception = new Reception(channel, service.scheduler, this);
    service.announcer.peers.add(this.peer);
    channel.listen(this);
  }

  message(message: unknown, bytes = 0): void {
    if (this.state !== 'closed') this.reception.take(message, bytes);
  }

  accept(request: Request, arrivedAt: number, bytes: number): void {
    if (this.answerAtOnce(request, arrivedAt)) return;
    this.reception.queued(this.queue.push({ request, arrivedAt, bytes }), (this.queuedBytes += bytes));
    this.work();
  }

  refuse(id: number, error: unknown): void {
    this.fail(id, error);
    if (this.state === 'new') this.hangUp();
  }

  malformed(error: unknown): void {
    this.fail(0, error);
    this.hangUp();
  }

  closed(): void {
    if (this.state === 'closed') return;
    this.state = 'closed';
    this.queue.length = 0;
    this.reception.close();
    this.running?.cancel();
    this.service.announcer.peers.delete(this.peer);
    this.peer.acknowledge(Infinity);
    this.service.jvms.closed(this.peer);
  }

  private hangUp(): void {
    this.closed();
    void this.channel.end(PARTING_MILLIS);
  }

  /** These do not queue: an acknowledgement may be what a request before it is waiting for. */
  private answerAtOnce({ id, method, params }: Request, arrivedAt: number): boolean {
    if (method === 'hello') this.reply(id, this.hello(params));
    else if (this.state === 'new') throw new DevirtError('bad-request', 'the first request must be hello');
    else if (method === 'calls') return this.recall(id, params, arrivedAt);
    else if (method === 'subscribe') this.subscribe(id, params);
    else if (method === 'status' && !params.wait) this.reply(id, this.service.status());
    else if (method === 'report') {
      this.service.jvms.report(this.peer, params);
      this.reply(id, {});
    } else if (method === 'acknowledge') {
      this.peer.acknowledge(params.revision);
      this.reply(id, {});
    } else if (method === 'stop') {
      this.reply(id, {});
      this.onStop();
    } else return false;
    return true;
  }

  /** A JIT's usual request needs no job, if nothing is ahead of it. */
  private recall(id: number, params: BatchParams, arrivedAt: number): boolean {
    const startedAt = performance.now();
    const isPlain =
      (this.service.isReady || this.isWarmUp) && !this.isWorking && !taskOf({ id, method: 'calls', params });
    const answer = isPlain ? this.service.queries.recall(params, arrivedAt) : undefined;
    if (!answer) return false;
    this.reply(id, { answers: [this.hold(answer, params)], unmatched: [] });
    this.service.scheduler.worked(startedAt);
    return true;
  }

  private hello({ version, acknowledge }: Params<'hello'>): Result<'hello'> {
    if (version !== PROTOCOL_VERSION) {
      throw new DevirtError(
        'bad-version',
        `the client speaks protocol version ${version}, and this daemon ${PROTOCOL_VERSION}. ` +
          (version > PROTOCOL_VERSION
            ? `End the daemon, which is process ${process.pid}, and start a newer one.`
            : 'Upgrade the client.'),
      );
    }
    this.state = 'open';
    this.peer.acknowledges = acknowledge === true;
    return { version };
  }

  private subscribe(id: number, { since, guards = true, jvms }: Params<'subscribe'>): void {
    const { announcer, instance } = this.service;
    const missed = since?.instance === instance ? announcer.since(since.revision) : undefined;
    this.peer.subscription = guards ? 'all' : 'notices';
    this.reply(id, { instance, revision: announcer.settledRevision, resumed: missed !== undefined });
    for (const event of missed ?? []) this.peer.send(event);
    if (jvms) this.service.jvms.audience.join(this.peer);
  }

  private work(): void {
    if (this.isWorking) return;
    this.isWorking = true;
    this.running = this.service.scheduler.start(
      this.drain(),
      () => undefined,
      (error) => this.malformed(error),
    );
  }

  private *drain(): Job<void> {
    const { service, channel } = this;
    for (let next = this.queue.shift(); next; next = this.queue.shift()) {
      let { request } = next;
      this.reception.queued(this.queue.length, (this.queuedBytes -= next.bytes));
      try {
        const wasReady = service.isReady || this.isWarmUp;
        if (!wasReady) yield* awaiting(service.ready);
        // A budget is for the question, and not for the daemon's start.
        if (!wasReady) for (const waiting of [next, ...this.queue]) waiting.arrivedAt = performance.now();
        if (Expressions.concerns(request)) request = yield* service.expressions.prepare(request);
        const task = taskOf(request);
        if (task) {
          yield* this.analyse(request.id, task);
        } else {
          const result = yield* this.carryOut(request, next.arrivedAt);
          if (result instanceof Later) void result.until.then(() => this.reply(request.id, result.result()));
          else this.reply(request.id, result);
        }
      } catch (error) {
        if (error instanceof NoMatch) yield* service.scheduler.paced(error.word());
        this.fail(request.id, error);
      }
      if (channel.backlog > MAX_UNREAD_BYTES) yield channel.flushed();
      else if (this.queue.length > 0 && performance.now() >= service.engine.turn.endsAt) yield;
    }
    this.isWorking = false;
  }

  private *carryOut({ id, method, params }: Request, arrivedAt: number): Job<unknown> {
    const { service } = this;
    switch (method) {
      case 'calls':
      case 'aliases':
        return yield* this.batch(id, method === 'calls' ? CALLS : ALIASES, params, arrivedAt);
      case 'alias':
        return this.hold(yield* service.queries.single([params.a, params.b], params, arrivedAt), params);
      case 'pointsTo':
        return this.hold(yield* service.queries.single([params.variable], params, arrivedAt), params);
      case 'redundancies':
        return yield* service.queries.redundancies(params);
      case 'why':
        return yield* service.queries.why(params);
      case 'flows':
        return yield* service.queries.flows(params);
      case 'quote':
        return yield* service.expressions.quote(params);
      case 'load':
      case 'unload':
        return yield* whenTold(service.announce(method, params));
      case 'attach':
        return yield* whenTold(service.jvms.attach(this.peer, params));
      case 'define':
        return yield* whenTold(service.jvms.define(this.peer, params));
      case 'expose':
        return yield* whenTold(service.jvms.expose(this.peer, params));
      case 'status':
        return new Later((yield* awaiting(service.sync())).told, () => service.status());
      case 'release':
        for (const guard of params.guards) this.peer.guards.delete(guard);
        return {};
    }
  }

  private *batch(id: number, kind: BatchKind, params: BatchParams, arrivedAt: number): Job<Batch<Answer>> {
    let answers: Answer[] = [];
    const sendPart = (): void => {
      if (answers.length > 0) this.send(id, { part: answers as (CallAnswer | AliasAnswer)[] });
      answers = [];
    };
    this.peer.sendReadyAnswers = sendPart;
    try {
      const unmatched = yield* this.service.queries.batch(kind, params, arrivedAt, (answer) => {
        if (answers.push(this.hold(answer, params)) < ANSWERS_PER_PART) return undefined;
        sendPart();
        return this.channel.backlog > MAX_UNREAD_BYTES ? this.channel.flushed() : undefined;
      });
      return { answers, unmatched };
    } finally {
      this.peer.sendReadyAnswers = undefined;
    }
  }

  /** Its replies carry the revision that was analysed, since no guard says when they stop holding. */
  private *analyse(id: number, task: Task): Job<void> {
    const { channel, peer } = this;
    while (this.service.engine.isChanging) yield;
    const outcome = yield* this.service.analyses.run(task, {
      part: (part, revision) => {
        this.send(id, { part, revision });
        return channel.backlog > MAX_UNREAD_BYTES ? channel.flushed() : undefined;
      },
      progress: (progress) => {
        if (peer.subscription !== 'none') peer.send({ event: 'analysing', ...progress });
      },
    });
    this.send(id, outcome);
  }

  private hold(answer: Answer, options: QueryOptions): Answer {
    this.service.statistics.count(answer);
    if (answer.guard === undefined) return answer;
    if (this.service.jvms.isStale) return present({ ...answer, guard: undefined });
    if (options.hold === false) return answer;
    this.peer.guards.add(answer.guard);
    return this.service.jvms.hold(this.peer, answer, answer.guard, options);
  }

  private reply(id: number, result: unknown): void {
    this.peer.write({ id, instance: this.service.instance, revision: this.service.revision, result });
  }

  private fail(id: number, error: unknown): void {
    this.send(id, { error: plainError(error) });
  }

  private send(id: number, content: object): void {
    this.peer.write({ id, instance: this.service.instance, revision: this.service.revision, ...content });
  }
}
