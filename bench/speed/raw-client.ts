import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { fileURLToPath } from 'node:url';
import { join } from 'node:path';
import { unpack } from 'msgpackr';
import type { CallAnswer, QueryOptions } from '../../client-cli/index.js';
import { encodeFrame } from '../../protocol/frames.js';
import { PROTOCOL_VERSION, type Reply } from '../../protocol/requests.js';
import { scratchFolder } from '../folders.js';
import { start } from '../processes.js';

const HEADER = 4;

export interface Exchange {
  /** The whole frame. */
  readonly reply: Buffer;
  readonly micros: number;
}

export function callsRequest(names: readonly string[], options: QueryOptions, id = 2): Buffer {
  return encodeFrame({ id, method: 'calls', params: { names, ...options } });
}

export function replyIn(frame: Buffer): Reply {
  const reply = unpack(frame.subarray(HEADER)) as Reply;
  if ('error' in reply) throw new Error(reply.error.message);
  return reply;
}

export function answerIn(frame: Buffer): CallAnswer {
  return (replyIn(frame) as { result: { answers: CallAnswer[] } }).result.answers[0];
}

/** The least that a client can be: it writes frames, and finds the ends of those that come back. */
export class RawClient {
  /** The latest frame that has come. */
  latest: Buffer | undefined;
  private unread: Buffer | undefined;
  private waiting: { resolve(exchange: Exchange): void; reject(error: Error): void } | undefined;
  private sentAt = 0;

  private constructor(private readonly socket: Socket) {
    socket.on('data', (chunk) => this.receive(chunk));
    socket.on('error', (error) => this.waiting?.reject(error));
    socket.on('close', () => this.waiting?.reject(new Error('the connection has ended')));
  }

  static async dial(path: string): Promise<RawClient> {
    const socket = connect(path);
    await once(socket, 'connect');
    return new RawClient(socket);
  }

  static async toDaemon(path: string): Promise<RawClient> {
    const client = await RawClient.dial(path);
    const hello = encodeFrame({ id: 1, method: 'hello', params: { version: PROTOCOL_VERSION } });
    replyIn((await client.exchange(hello)).reply);
    return client;
  }

  /** Resolves with the next frame that comes. */
  exchange(request: Buffer): Promise<Exchange> {
    return new Promise((resolve, reject) => {
      if (this.socket.destroyed) return reject(new Error('the connection has ended'));
      this.waiting = { resolve, reject };
      this.sentAt = performance.now();
      this.socket.write(request);
    });
  }

  send(request: Buffer): void {
    this.socket.write(request);
  }

  close(): void {
    this.socket.destroy();
  }

  private receive(chunk: Buffer): void {
    const micros = (performance.now() - this.sentAt) * 1000;
    let bytes = this.unread ? Buffer.concat([this.unread, chunk]) : chunk;
    while (bytes.length >= HEADER && bytes.length >= HEADER + bytes.readUInt32BE()) {
      this.latest = bytes.subarray(0, HEADER + bytes.readUInt32BE());
      bytes = bytes.subarray(this.latest.length);
      this.waiting?.resolve({ reply: this.latest, micros });
      this.waiting = undefined;
    }
    this.unread = bytes.length > 0 ? bytes : undefined;
  }
}

/** Runs `use` on a connection to another process, which answers each request with a frame of this size. */
export async function withEcho<T>(replyBytes: number, use: (echo: RawClient) => Promise<T>): Promise<T> {
  const socket = join(scratchFolder(), 'echo');
  const script = fileURLToPath(new URL('./echo-server.js', import.meta.url));
  const server = start(process.execPath, [script, socket, String(replyBytes)], { limitSeconds: 900 });
  try {
    await server.first;
    return await use(await RawClient.dial(socket));
  } finally {
    await server.kill();
  }
}
