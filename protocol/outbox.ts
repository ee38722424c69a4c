import type { Socket } from 'node:net';

const CHUNK_BYTES = 2 ** 16;
const NOTHING = Buffer.alloc(0);

/**
 * What a socket cannot take yet. The socket's own queue would keep several objects, and a share of somebody else's
 * buffer, for each small frame, and would not say whether the other end is reading.
 */
export class Outbox {
  /** How many chunks the other end has taken. */
  progress = 0;
  private readonly chunks: Buffer[] = [];
  /** The chunk that is being filled. */
  private last = NOTHING;
  private filled = 0;
  /** Totals of the bytes that have had to wait. */
  private added = 0;
  private handedOver = 0;
  private isWriting = false;
  private readonly waiting: { mark: number; resolve(): void }[] = [];

  constructor(private readonly socket: Socket) {}

  get backlog(): number {
    return this.added - this.handedOver + this.socket.writableLength;
  }

  write(frame: Buffer): void {
    if (!this.isWriting && this.socket.writableLength === 0 && frame.length <= CHUNK_BYTES)
      return void this.socket.write(frame);
    for (let at = 0; at < frame.length;) {
      if (this.filled === this.last.length) {
        this.seal();
        this.last = Buffer.allocUnsafeSlow(CHUNK_BYTES);
      }
      const copied = frame.copy(this.last, this.filled, at);
      this.filled += copied;
      at += copied;
    }
    this.added += frame.length;
    if (!this.isWriting) this.writeNext();
  }

  /** Resolves once the socket has taken all that was written before, or has closed. */
  flushed(): Promise<void> {
    if (this.backlog === 0 || !this.socket.writable) return Promise.resolve();
    if (this.isWriting) return new Promise((resolve) => this.waiting.push({ mark: this.added, resolve }));
    // Writes complete in order, and every callback is called, also when the socket is destroyed.
    return new Promise((resolve) => this.socket.write(NOTHING, () => resolve()));
  }

  /** For a socket that is about to be ended. */
  handOverAll(): void {
    this.seal();
    for (const chunk of this.chunks.splice(0)) this.socket.write(chunk);
    this.handedOver = this.added;
  }

  private seal(): void {
    if (this.filled === 0) return;
    this.chunks.push(this.last.subarray(0, this.filled));
    this.last = this.last.subarray(this.filled);
    this.filled = 0;
  }

  private writeNext(): void {
    if (this.chunks.length === 0) this.seal();
    const chunk = this.socket.writable ? this.chunks.shift() : undefined;
    this.isWriting = chunk !== undefined;
    if (!chunk) return this.rest();
    const mark = (this.handedOver += chunk.length);
    this.socket.write(chunk, () => {
      this.progress++;
      while (this.waiting.length > 0 && this.waiting[0].mark <= mark) this.waiting.shift()?.resolve();
      this.writeNext();
    });
  }

  private rest(): void {
    this.chunks.length = this.filled = 0;
    this.last = NOTHING;
    this.handedOver = this.added;
    for (const { resolve } of this.waiting.splice(0)) resolve();
  }
}
