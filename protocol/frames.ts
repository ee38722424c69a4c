import { causeOf, DevirtError } from './errors.js';
import { MAX_NESTING, MAX_REQUEST_BYTES } from './limits.js';
import { assertPlain, codec, decodeInSteps, OverLimit } from './message-pack.js';

// A frame is a length in four bytes, big-endian, and then that many bytes of MessagePack.

const HEADER = 4;
/** Decoding and checking a longer request at once would take time out of other clients' budgets. */
const MAX_PROMPT_BYTES = 2 ** 13;

export function encodeFrame(message: unknown): Buffer {
  const payload = codec.pack(message);
  const frame = Buffer.allocUnsafe(HEADER + payload.length);
  frame.writeUInt32BE(payload.length);
  frame.set(payload, HEADER);
  return frame;
}

/** A request that is still to be decoded, because it is long or may be deep. */
export class Undecoded {
  constructor(private readonly payload: Buffer) {}

  /** Throws `bad-frame`. */
  *decode(): Generator<void, unknown> {
    try {
      return yield* decodeInSteps(this.payload);
    } catch (error) {
      throw badFrame(error);
    }
  }
}

/** Cuts a stream of bytes into messages. */
export class FrameReader {
  /** The part of a header that has come. */
  private header: Buffer | undefined;
  /** The room for a payload that has come only in part. Its pages take no memory until they are filled. */
  private payload: Buffer | undefined;
  private filled = 0;

  constructor(
    private readonly maxBytes: number,
    private readonly read: (payload: Buffer) => unknown = decode,
  ) {}

  /** For a daemon. Some of its messages are `Undecoded`. */
  static ofRequests(): FrameReader {
    return new FrameReader(MAX_REQUEST_BYTES, decodeRequest);
  }

  /** Throws `bad-frame`, after which the stream cannot be read any further. */
  push(chunk: Buffer, deliver: (message: unknown, bytes: number) => void): void {
    const { header, payload } = this;
    const bytes = header ? Buffer.concat([header, chunk]) : chunk;
    let at = 0;
    this.header = undefined;
    if (payload) {
      at = bytes.copy(payload, this.filled);
      if ((this.filled += at) < payload.length) return;
      this.payload = undefined;
      deliver(this.read(payload), payload.length);
    }
    while (bytes.length - at >= HEADER) {
      const length = bytes.readUInt32BE(at);
      if (length > this.maxBytes)
        throw new DevirtError('bad-frame', `a frame of ${length} bytes is over the limit of ${this.maxBytes}`);
      at += HEADER;
      if (bytes.length - at < length) {
        this.filled = bytes.copy((this.payload = Buffer.allocUnsafe(length)), 0, at);
        return;
      }
      deliver(this.read(bytes.subarray(at, (at += length))), length);
    }
    if (at < bytes.length) this.header = bytes.subarray(at);
  }
}

function decode(payload: Buffer): unknown {
  try {
    assertPlain(payload);
    return codec.unpack(payload);
  } catch (error) {
    throw badFrame(error);
  }
}

function decodeRequest(payload: Buffer): unknown {
  try {
    const isPrompt = payload.length <= MAX_PROMPT_BYTES && assertPlain(payload) <= MAX_NESTING;
    return isPrompt ? codec.unpack(payload) : new Undecoded(payload);
  } catch (error) {
    throw badFrame(error);
  }
}

function badFrame(error: unknown): DevirtError {
  const flaw = error instanceof OverLimit ? `${error.message}, which is the limit` : undefined;
  return new DevirtError('bad-frame', `a frame ${flaw ?? `is not valid MessagePack: ${causeOf(error)}`}`);
}
