/** Where fragments come from. In the daemon, this is the store. */
export interface BodySource {
  bodyOf(id: number): Uint8Array;
}

/** One buffer, as each of the widths that a body has. */
class Views {
  readonly bytes: Buffer;
  readonly shorts: Uint16Array;
  readonly ints: Int32Array;

  constructor(length: number) {
    const buffer = new ArrayBuffer(length);
    this.bytes = Buffer.from(buffer);
    this.shorts = new Uint16Array(buffer);
    this.ints = new Int32Array(buffer);
  }
}

const FIRST_BYTES = 2 ** 14;
const DEFAULT_BYTES = 2 ** 23;

/**
 * Room for the bodies that were read last. A new one overwrites the oldest, which can be read again when it is needed,
 * so memory does not grow with the classes that searches have visited.
 */
export class Shelf {
  views = new Views(FIRST_BYTES);
  /** How many times it has been filled. */
  lap = 1;
  /** How many bodies have been read. */
  reads = 0;
  private head = 0;

  constructor(
    private readonly source: BodySource,
    private readonly maxBytes: number = DEFAULT_BYTES,
  ) {}

  read(id: number): Uint8Array {
    this.reads++;
    return this.source.bodyOf(id);
  }

  /** Whether what was put at `start` in that lap is still there. */
  holds(lap: number, start: number): boolean {
    return lap === this.lap || (lap === this.lap - 1 && start >= this.head);
  }

  /** Returns where the room begins. `length` is a multiple of four. */
  take(length: number): number {
    const capacity = this.views.bytes.length;
    if (this.head + length > capacity) {
      this.lap++;
      this.head = 0;
      this.growTo(Math.max(Math.min(8 * capacity, this.maxBytes), 4 * length));
    }
    return (this.head += length) - length;
  }

  /** Takes its full size at once. Growing would have every body read again, and new pages are slow to come. */
  reserve(): void {
    this.growTo(this.maxBytes);
    this.views.ints.fill(0);
    this.lap += 2;
  }

  private growTo(bytes: number): void {
    if (bytes <= this.views.bytes.length) return;
    this.views = new Views(bytes);
    this.lap += 2;
    this.head = 0;
  }
}
