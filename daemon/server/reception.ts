import type { Channel } from '../../protocol/channel.js';
import { Undecoded } from '../../protocol/frames.js';
import { MAX_QUEUED_BYTES, MAX_QUEUED_REQUESTS, MAX_UNREAD_BYTES } from '../../protocol/limits.js';
import type { Request } from '../../protocol/requests.js';
import { parseEnvelope, parseRequest, parseRequestInSteps } from '../../protocol/validate.js';
import type { Job, Running, Scheduler } from './scheduler.js';

export interface Handler {
  accept(request: Request, arrivedAt: number, bytes: number): void;
  refuse(id: number, error: unknown): void;
  malformed(error: unknown): void;
}

/**
 * Turns a connection's messages into requests, in their order, and decides when to read more. A message waits here if
 * it takes long to decode, or if the client has not read the replies that it has.
 */
export class Reception {
  private readonly waiting: { message: unknown; arrivedAt: number; bytes: number }[] = [];
  private running: Running | undefined;
  /** The session's queue is too long. */
  private isFull = false;
  private isReading = true;

  constructor(
    private readonly channel: Channel,
    private readonly scheduler: Scheduler,
    private readonly handler: Handler,
  ) {}

  /** Throws `bad-frame`. */
  take(message: unknown, bytes: number): void {
    const arrivedAt = this.scheduler.arrival();
    if (this.waiting.length > 0 || message instanceof Undecoded || this.channel.backlog > MAX_UNREAD_BYTES) {
      if (this.waiting.push({ message, arrivedAt, bytes }) > 1) return;
      this.running = this.scheduler.start(
        this.catchUp(),
        () => undefined,
        (error) => this.handler.malformed(error),
      );
      return this.adjust();
    }
    const envelope = parseEnvelope(message);
    try {
      this.handler.accept(parseRequest(envelope), arrivedAt, bytes);
    } catch (error) {
      this.handler.refuse(envelope.id, error);
    }
  }

  /** To be called whenever the session's queue has changed. */
  queued(requests: number, bytes: number): void {
    const share = Math.max(requests / MAX_QUEUED_REQUESTS, bytes / MAX_QUEUED_BYTES);
    this.isFull = share >= (this.isFull ? 0.5 : 1);
    this.adjust();
  }

  close(): void {
    this.waiting.length = 0;
    this.running?.cancel();
  }

  private *catchUp(): Job<void> {
    const { waiting, channel, scheduler, handler } = this;
    for (; waiting.length > 0; waiting.shift()) {
      const [{ message, arrivedAt, bytes }] = waiting;
      if (channel.backlog > MAX_UNREAD_BYTES) yield channel.flushed();
      const envelope = parseEnvelope(message instanceof Undecoded ? yield* scheduler.paced(message.decode()) : message);
      try {
        handler.accept(yield* scheduler.paced(parseRequestInSteps(envelope)), arrivedAt, bytes);
      } catch (error) {
        handler.refuse(envelope.id, error);
      }
    }
    this.running = undefined;
    this.adjust();
  }

  private adjust(): void {
    const isReading = !this.isFull && this.waiting.length === 0;
    if (isReading !== this.isReading) this.channel.setReading((this.isReading = isReading));
  }
}
