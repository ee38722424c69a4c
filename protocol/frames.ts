import { Packr } from 'msgpackr';
import { causeOf, DevirtError } from './errors.js';

// A frame is a length in four bytes, big-endian, and then that many bytes of MessagePack.

export const MAX_REQUEST_BYTES = 64 * 2 ** 20;
const HEADER = 4;

/** These settings make it plain MessagePack, which any language can read. */
const OPTIONS = { useRecords: false, variableMapSize: true, skipValues: [undefined] };
const codec = new Packr(OPTIONS);

export function encodeFrame(message: unknown): Buffer {
  const payload = codec.pack(message);
  const frame = Buffer.allocUnsafe(HEADER + payload.length);
  frame.writeUInt32BE(payload.length);
  frame.set(payload, HEADER);
  return frame;
}

/** Cuts a stream of bytes into messages. */
export class FrameReader {
  private chunks: Buffer[] = [];
  private buffered = 0;
  /** How many bytes must have come before there is more to do. */
  private needed = HEADER;

  constructor(private readonly maxBytes: number) {}

  /** Throws `bad-frame`, after which the stream cannot be read any further. */
  push(chunk: Buffer, deliver: (message: unknown) => void): void {
    this.chunks.push(chunk);
    this.buffered += chunk.length;
    if (this.buffered < this.needed) return;
    const bytes = this.chunks.length === 1 ? chunk : Buffer.concat(this.chunks);
    let at = 0;
    for (this.needed = HEADER; bytes.length - at >= HEADER; this.needed = HEADER) {
      const length = bytes.readUInt32BE(at);
      if (length > this.maxBytes)
        throw new DevirtError('bad-frame', `a frame of ${length} bytes is over the limit of ${this.maxBytes}`);
      this.needed = HEADER + length;
      if (bytes.length - at < this.needed) break;
      deliver(decode(bytes.subarray(at + HEADER, (at += this.needed))));
    }
    this.chunks = at < bytes.length ? [bytes.subarray(at)] : [];
    this.buffered = bytes.length - at;
  }
}

function decode(payload: Buffer): unknown {
  try {
    assertPlain(payload);
    return codec.unpack(payload);
  } catch (error) {
    throw new DevirtError('bad-frame', `a frame is not valid MessagePack: ${causeOf(error)}`);
  }
}

/** For the first bytes 0xc4 to 0xdf: how many bytes give a size, or hold a value, and what follows them. */
const WIDE: Readonly<Record<number, readonly [width: number, follows: 'nothing' | 'bytes' | 'items' | 'pairs']>> = {
  0xc4: [1, 'bytes'],
  0xc5: [2, 'bytes'],
  0xc6: [4, 'bytes'],
  0xca: [4, 'nothing'],
  0xcb: [8, 'nothing'],
  0xcc: [1, 'nothing'],
  0xcd: [2, 'nothing'],
  0xce: [4, 'nothing'],
  0xcf: [8, 'nothing'],
  0xd0: [1, 'nothing'],
  0xd1: [2, 'nothing'],
  0xd2: [4, 'nothing'],
  0xd3: [8, 'nothing'],
  0xd9: [1, 'bytes'],
  0xda: [2, 'bytes'],
  0xdb: [4, 'bytes'],
  0xdc: [2, 'items'],
  0xdd: [4, 'items'],
  0xde: [2, 'pairs'],
  0xdf: [4, 'pairs'],
};

/** The decoder would act on its own extensions, and allocate whatever size a list claims to have. */
function assertPlain(bytes: Buffer): void {
  let at = 0;
  for (let owed = 1; owed > 0; owed--) {
    if (owed > bytes.length - at) throw new Error('it ends too early');
    const lead = bytes[at++];
    if (lead < 0x80 || lead >= 0xe0 || lead === 0xc0 || lead === 0xc2 || lead === 0xc3) continue;
    if (lead < 0x90) owed += 2 * (lead & 0x0f);
    else if (lead < 0xa0) owed += lead & 0x0f;
    else if (lead < 0xc0) at += lead & 0x1f;
    else {
      if (!(lead in WIDE)) throw new Error('it uses an extension');
      const [width, follows] = WIDE[lead];
      const size = follows === 'nothing' ? 0 : bytes.readUIntBE(at, width);
      at += follows === 'bytes' ? width + size : width;
      owed += follows === 'items' ? size : follows === 'pairs' ? 2 * size : 0;
    }
  }
  if (at !== bytes.length) throw new Error('its length is not that of its content');
}
