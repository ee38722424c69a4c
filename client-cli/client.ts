import { EventEmitter } from 'node:events';
import { existsSync } from 'node:fs';
import type { AliasAnswer, CallAnswer, PointsToAnswer } from '../protocol/answers.js';
import type { Channel } from '../protocol/channel.js';
import { causeOf, DevirtError, systemCode } from '../protocol/errors.js';
import type {
  Analysing,
  DevirtEvent,
  Evicted,
  GuardLost,
  Invalidated,
  Progress,
  Settled,
  Stopped,
  Warning,
} from '../protocol/events.js';
import type { Explanation } from '../protocol/explanations.js';
import type { JvmActivity } from '../protocol/live.js';
import type { PairCountParams, PairCounts } from '../protocol/pair-counts.js';
import { checkSocketPath, defaultSocket } from '../protocol/places.js';
import type { Redundancy } from '../protocol/redundancies.js';
import {
  type Batch,
  type BatchOptions,
  type LoadParams,
  type LoadResult,
  type Params,
  type PointsToOptions,
  PROTOCOL_VERSION,
  type QueryOptions,
  type Reply,
  type RequestName,
  type Result,
  type ServerMessage,
  type WhyOptions,
} from '../protocol/requests.js';
import type { Quotes, SourceOptions } from '../protocol/source.js';
import type { Position, Status } from '../protocol/status.js';
import type { AnalyzeParams, AnalyzeResult, ExportParams, ExportPart } from '../protocol/whole-program.js';

export interface ConnectOptions {
  /** By default the socket of this user and working folder. */
  readonly socket?: string;
  /**
   * Called at the end of a revision with the guards that this connection has heard are lost. The `load` that broke one
   * of its own is not answered until the returned promise resolves, so this is where a JIT deoptimises.
   */
  readonly beforeLoadCompletes?: (lost: readonly GuardLost[]) => void | Promise<void>;
}

export interface StreamOptions<A> extends BatchOptions {
  /** Takes the answers as they arrive, in order. The result's `answers` is then empty. */
  readonly onAnswers?: (answers: readonly A[]) => void;
}

export interface ClientEvents {
  invalidated: [Invalidated];
  evicted: [Evicted];
  settled: [Settled];
  warning: [Warning];
  progress: [Progress];
  /** @internal */
  analysing: [Analysing];
  /** @internal */
  jvm: [JvmActivity];
  /** The daemon is ending, because it was asked to or had to give up. `closed` follows. */
  stopped: [Stopped];
  /** The connection has ended, and with it every guard that it held. */
  closed: [];
}

type BatchAnswer = CallAnswer | AliasAnswer;

interface Pending {
  resolve(result: unknown): void;
  reject(error: DevirtError): void;
  onPart?(part: readonly BatchAnswer[] | ExportPart): void;
  /** The answers of a batch that the caller has not seen yet. */
  readonly unseen: BatchAnswer[];
}

/** A connection to a daemon. Requests may be pipelined, and are carried out in order. */
export class Client extends EventEmitter<ClientEvents> {
  /** The daemon's instance, and the revision that the latest reply carried. */
  position: Position = { instance: '', revision: 0 };
  private readonly pending = new Map<number, Pending>();
  private readonly inbox: (ServerMessage | 'closed')[] = [];
  private readonly lost: GuardLost[] = [];
  private acknowledged: Promise<void> = Promise.resolve();
  private lastId = 0;
  private hasUnseenReply = false;
  private isPaused = false;
  private isClosed = false;
  /** Why the daemon gave up or ended the connection, if it said. */
  private failure: Stopped['error'];

  private constructor(
    private readonly channel: Channel,
    private readonly options: ConnectOptions,
  ) {
    super();
    channel.listen({
      message: (message) => this.receive(message as ServerMessage),
      malformed: () => channel.close(),
      closed: () => this.receive('closed'),
    });
  }

  /** @internal */
  static async over(channel: Channel, options: ConnectOptions = {}): Promise<Client> {
    const client = new Client(channel, options);
    try {
      await client.request('hello', {
        version: PROTOCOL_VERSION,
        acknowledge: options.beforeLoadCompletes !== undefined,
      });
    } catch (error) {
      channel.close();
      throw error;
    }
    return client;
  }

  /** One answer for each virtual call in the methods, or at the sites, that `names` match. */
  calls(names: readonly string[], options: StreamOptions<CallAnswer> = {}): Promise<Batch<CallAnswer>> {
    return this.batch('calls', names, options);
  }

  /** One answer for each pair of accesses to one field within a method, where at least one writes. */
  aliases(names: readonly string[], options: StreamOptions<AliasAnswer> = {}): Promise<Batch<AliasAnswer>> {
    return this.batch('aliases', names, options);
  }

  alias(a: string, b: string, options: QueryOptions = {}): Promise<AliasAnswer> {
    return this.request('alias', { ...options, a, b });
  }

  pointsTo(variable: string, options: PointsToOptions = {}): Promise<PointsToAnswer> {
    return this.request('pointsTo', { ...options, variable });
  }

  /** The flows behind the calls that one name matches, or behind the pair that two names make. */
  why(names: readonly string[], options: WhyOptions = {}): Promise<readonly Explanation[]> {
    return this.request('why', { ...options, names });
  }

  /** How each of a variable's objects gets to it. */
  flows(variable: string, options: WhyOptions = {}): Promise<Explanation<PointsToAnswer>> {
    return this.request('flows', { ...options, variable });
  }

  /** The source at sites and expressions, as answers print them. */
  quote(places: readonly string[], options: SourceOptions = {}): Promise<Quotes> {
    return this.request('quote', { ...options, places });
  }

  /** @internal */
  redundancies(names: readonly string[]): Promise<readonly Redundancy[]> {
    return this.request('redundancies', { names });
  }

  /** @internal */
  analyze(params: AnalyzeParams): Promise<AnalyzeResult> {
    return this.request('analyze', params);
  }

  /** @internal */
  countPairs(params: PairCountParams): Promise<PairCounts> {
    return this.request('countPairs', params);
  }

  /** @internal */
  export(params: ExportParams, onPart: (part: ExportPart) => void): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const take = (part: ExportPart): void => {
        try {
          onPart(part);
        } catch (error) {
          reject(error);
        }
      };
      this.request('export', params, [], take).then(resolve, reject);
    });
  }

  /** Resolves once every holder of a guard that this breaks has been told. */
  load(params: LoadParams): Promise<LoadResult> {
    return this.request('load', params);
  }

  unload(params: LoadParams): Promise<LoadResult> {
    return this.request('unload', params);
  }

  /** Asks for the events of every cached answer, whoever holds it. */
  subscribe(params: Params<'subscribe'> = {}): Promise<Result<'subscribe'>> {
    return this.request('subscribe', params);
  }

  /** Gives up guards. Their answers stay cached. */
  async release(guards: readonly number[]): Promise<void> {
    await this.request('release', { guards });
  }

  /** With `wait`, resolves once the daemon has taken in all that is on disk now. */
  status(params: Params<'status'> = {}): Promise<Status> {
    return this.request('status', params);
  }

  /** Ends the daemon, and resolves when it has let go of its socket. */
  async stop(): Promise<void> {
    const closed = new Promise<void>((resolve) => this.once('closed', resolve));
    await this.request('stop', {});
    await closed;
  }

  close(): void {
    this.channel.close();
  }

  private async batch<A extends BatchAnswer>(
    method: 'calls' | 'aliases',
    names: readonly string[],
    { onAnswers, ...options }: StreamOptions<A>,
  ): Promise<Batch<A>> {
    const unseen: BatchAnswer[] = [];
    const onPart = onAnswers as Pending['onPart'];
    const { answers, unmatched } = await this.request(method, { ...options, names }, unseen, onPart);
    onPart?.(answers);
    return { answers: (onPart ? [] : unseen.concat(answers)) as A[], unmatched };
  }

  private request<R extends RequestName>(
    method: R,
    params: Params<R>,
    unseen: BatchAnswer[] = [],
    onPart?: Pending['onPart'],
  ): Promise<Result<R>> {
    if (this.isClosed) return Promise.reject(this.connectionLost());
    const id = ++this.lastId;
    return new Promise((resolve, reject) => {
      this.pending.set(id, { resolve: resolve as Pending['resolve'], reject, unseen, onPart });
      this.channel.send({ id, method, params });
    });
  }

  private receive(message: ServerMessage | 'closed'): void {
    this.inbox.push(message);
    if (!this.isPaused) this.deliver();
  }

  /** A caller must see an answer before it hears that the guard is lost, so an event waits for awaiting code to run. */
  private deliver(): void {
    while (this.inbox.length > 0) {
      const [message] = this.inbox;
      if (message !== 'closed' && 'id' in message) {
        this.inbox.shift();
        this.settle(message);
      } else if (this.hasUnseenReply) {
        this.isPaused = true;
        return void setImmediate(() => {
          this.isPaused = this.hasUnseenReply = false;
          this.deliver();
        });
      } else {
        this.inbox.shift();
        if (message === 'closed') this.end();
        else this.announce(message);
      }
    }
  }

  private settle(reply: Reply): void {
    const pending = this.pending.get(reply.id);
    this.position = { instance: reply.instance, revision: reply.revision };
    // The daemon is sending this client away.
    if (reply.id === 0 && 'error' in reply) this.failure = reply.error;
    if (!pending) return;
    if ('part' in reply) {
      if (pending.onPart || 'text' in reply.part) return pending.onPart?.(reply.part);
      return void pending.unseen.push(...reply.part);
    }
    this.pending.delete(reply.id);
    this.hasUnseenReply = true;
    if ('error' in reply) pending.reject(new DevirtError(reply.error.code, reply.error.message));
    else pending.resolve(reply.result);
  }

  private announce(event: DevirtEvent): void {
    const { beforeLoadCompletes } = this.options;
    if (event.event === 'invalidated' || event.event === 'evicted') {
      for (const { unseen } of this.pending.values()) withdraw(unseen, event.guard);
      if (beforeLoadCompletes) this.lost.push(event);
    } else if (event.event === 'settled' && beforeLoadCompletes && this.lost.length > 0) {
      const lost = this.lost.splice(0);
      // A client that could not deoptimise must not keep its guards.
      this.acknowledged = this.acknowledged
        .then(() => beforeLoadCompletes(lost))
        .then(() => void this.request('acknowledge', { revision: event.revision }).catch(() => undefined))
        .catch(() => this.close());
    } else if (event.event === 'stopped') this.failure = event.error;
    (this as EventEmitter).emit(event.event, event);
  }

  private end(): void {
    this.isClosed = true;
    for (const { reject } of this.pending.values()) reject(this.connectionLost());
    this.pending.clear();
    this.emit('closed');
  }

  private connectionLost(): DevirtError {
    const { code, message } = this.failure ?? {
      code: 'unavailable',
      message: 'the connection to the daemon has ended',
    };
    return new DevirtError(code, message);
  }
}

/** Makes an answer `unknown` that lost its guard before its batch was handed to the caller. */
function withdraw(answers: BatchAnswer[], lostGuard: number): void {
  const at = answers.findIndex(({ guard }) => guard === lostGuard);
  if (at < 0) return;
  const kept = Object.entries(answers[at]).filter(([field]) => !['guard', 'proof', 'targets'].includes(field));
  answers[at] = { ...(Object.fromEntries(kept) as BatchAnswer), verdict: 'unknown', reason: 'invalidated' };
}

/** @internal Where `devirt run` leaves a link to its private daemon, beside the socket of its working folder. */
export function linkToRun(socket: string): string {
  return socket.replace(/\.sock$/, '.run');
}

/** Connects to a running daemon. A working folder that has none of its own may have that of a `devirt run`. */
export function connect(options: ConnectOptions = {}): Promise<Client> {
  return connectTo(options, true);
}

/** @internal Without `orRun`, the daemon of a `devirt run` does not stand in. */
export async function connectTo(options: ConnectOptions, orRun: boolean): Promise<Client> {
  const { socket = defaultSocket() } = options;
  checkSocketPath(socket);
  const { dial } = await import('../protocol/ipc.js');
  const channel = await dial(socket)
    .catch((error: unknown) => {
      if (!orRun || socket !== defaultSocket() || !existsSync(linkToRun(socket))) throw error;
      return dial(linkToRun(socket));
    })
    .catch((error: unknown) => {
      const isAbsent = systemCode(error) === 'ENOENT' || systemCode(error) === 'ECONNREFUSED';
      const advice = `no daemon is listening on ${socket}. Start one with: devirt start --class-path PATH`;
      throw new DevirtError('unavailable', isAbsent ? advice : `${socket}: cannot connect: ${causeOf(error)}`);
    });
  return Client.over(channel, options);
}
