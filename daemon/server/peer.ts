import type { Channel } from '../../protocol/channel.js';
import type { DevirtEvent } from '../../protocol/events.js';
import { MAX_BACKLOG_BYTES, MAX_STALLED_BYTES } from '../../protocol/limits.js';

/** A connection as the sender of events sees it: what it holds, and what it wants to hear. */
export class Peer {
  readonly guards = new Set<number>();
  subscription: 'none' | 'notices' | 'all' = 'none';
  acknowledges = false;
  /** Sends the answers that a batch has ready, which must not be overtaken by the loss of their guards. */
  sendReadyAnswers: (() => void) | undefined;
  private awaited: { revision: number; resolve(): void }[] = [];
  private isWatched = false;

  /** `patienceMillis` is how long it may read nothing, with many events waiting. */
  constructor(
    readonly channel: Channel,
    private readonly patienceMillis: number,
  ) {}

  send(event: DevirtEvent): void {
    this.sendReadyAnswers?.();
    this.write(event);
    if (!this.isWatched && this.channel.backlog > MAX_STALLED_BYTES) this.watch();
  }

  write(message: object): void {
    if (this.channel.backlog > MAX_BACKLOG_BYTES) this.channel.close();
    else this.channel.send(message);
  }

  /** Resolves once it has been told of `revision`, or has been cut off for taking longer than `timeoutMillis`. */
  async told(revision: number, timeoutMillis: number): Promise<'told' | 'cut off'> {
    if (!this.acknowledges && this.channel.backlog === 0) return 'told';
    let timer: NodeJS.Timeout | undefined;
    const done = this.acknowledges
      ? new Promise<void>((resolve) => this.awaited.push({ revision, resolve }))
      : this.channel.flushed();
    const late = new Promise<'cut off'>((resolve) => (timer = setTimeout(resolve, timeoutMillis, 'cut off')));
    const outcome = (await Promise.race([done, late])) ?? 'told';
    clearTimeout(timer);
    if (outcome === 'cut off') this.channel.close();
    return outcome;
  }

  acknowledge(upTo: number): void {
    for (const { revision, resolve } of this.awaited) if (revision <= upTo) resolve();
    this.awaited = this.awaited.filter(({ revision }) => revision > upTo);
  }

  private watch(): void {
    const { channel } = this;
    const { progress } = channel;
    const look = (): void => {
      this.isWatched = false;
      if (channel.backlog <= MAX_STALLED_BYTES) return;
      if (channel.progress === progress) channel.close();
      else this.watch();
    };
    this.isWatched = true;
    // The sockets get a turn first, since it may be this thread that has kept them waiting.
    setTimeout(() => setImmediate(look), this.patienceMillis).unref();
  }
}
