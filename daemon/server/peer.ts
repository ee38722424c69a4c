import type { Channel } from '../../protocol/channel.js';
import type { DevirtEvent } from '../../protocol/events.js';

/** A client that has left this much unread is cut off, so that it cannot make the daemon grow. */
const MAX_BACKLOG_BYTES = 128 * 2 ** 20;

/** A connection as the sender of events sees it: what it holds, and what it wants to hear. */
export class Peer {
  readonly guards = new Set<number>();
  subscription: 'none' | 'notices' | 'all' = 'none';
  acknowledges = false;
  /** Sends the answers that a batch has ready, which must not be overtaken by the loss of their guards. */
  sendReadyAnswers: (() => void) | undefined;
  private awaited: { revision: number; resolve(): void }[] = [];

  constructor(readonly channel: Channel) {}

  send(event: DevirtEvent): void {
    this.sendReadyAnswers?.();
    this.write(event);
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
}
