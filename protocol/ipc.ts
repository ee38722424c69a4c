import type { Socket } from 'node:net';
import { IPCModule } from 'node-ipc';
import type { Channel, Receiver } from './channel.js';
import { DevirtError } from './errors.js';
import { encodeFrame, FrameReader } from './frames.js';
import { MAX_CLIENTS } from './limits.js';
import { Outbox } from './outbox.js';

// The only file that knows node-ipc.

/** So many clients past the limit can be told of it at once. Any more are dropped. */
const MAX_REFUSALS = 256;

/** By default node-ipc would log, frame as JSON, steal a live socket, drop the 101st client and retry for ever. */
function newIpc(): IPCModule {
  const ipc = new IPCModule();
  Object.assign(ipc.config, {
    silent: true,
    rawBuffer: true,
    unlink: false,
    maxConnections: MAX_CLIENTS + MAX_REFUSALS,
    stopRetrying: true,
  });
  return ipc;
}

class SocketChannel implements Channel {
  private receiver: Receiver | undefined;
  private readonly outbox: Outbox;

  constructor(
    private readonly socket: Socket,
    private reader: FrameReader | undefined,
  ) {
    this.outbox = new Outbox(socket);
    socket.on('close', () => this.receiver?.closed());
  }

  get backlog(): number {
    return this.outbox.backlog;
  }

  get progress(): number {
    return this.outbox.progress;
  }

  listen(receiver: Receiver): void {
    this.receiver = receiver;
  }

  receive(data: Buffer): void {
    try {
      this.reader?.push(data, this.deliver);
    } catch (error) {
      if (!(error instanceof DevirtError)) throw error;
      this.reader = undefined;
      this.receiver?.malformed(error);
    }
  }

  send(message: unknown): void {
    if (this.socket.writable) this.outbox.write(encodeFrame(message));
  }

  flushed(): Promise<void> {
    return this.outbox.flushed();
  }

  setReading(reading: boolean): void {
    if (reading) this.socket.resume();
    else this.socket.pause();
  }

  /** It goes on reading, since a write that fails would make the other end drop what it has not read yet. */
  end(timeoutMillis: number): Promise<void> {
    if (this.socket.destroyed) return Promise.resolve();
    this.reader = undefined;
    const timer = setTimeout(() => this.close(), timeoutMillis);
    if (this.socket.writable) this.outbox.handOverAll();
    this.socket.end().resume();
    return new Promise((resolve) => this.socket.once('close', () => resolve(clearTimeout(timer))));
  }

  close(): void {
    this.socket.destroy();
  }

  private readonly deliver = (message: unknown, bytes: number): void => this.receiver?.message(message, bytes);
}

export type OnChannel = (channel: Channel, isOverLimit: boolean) => void;

export interface Listener {
  readonly connections: number;
  /** As `close`, but it leaves the path alone. */
  abandon(): void;
  /** Removes the socket. The connections that are open stay so. */
  close(): void;
}

/** Rejects with the system's error, such as `EADDRINUSE`. The socket has mode 0600 from its first moment. */
export function listen(path: string, onChannel: OnChannel): Promise<Listener> {
  const ipc = newIpc();
  const channels = new WeakMap<Socket, SocketChannel>();
  const listener = {
    connections: 0,
    close: () => ipc.server.server.close(),
    abandon() {
      ipc.server.server.unref();
      // Closing removes whatever is at the path, and Node closes everything unless it is told to exit.
      process.once('exit', (code) => process.exit(code));
    },
  };
  return new Promise((resolve, reject) => {
    ipc.serve(path, () => resolve(listener));
    // After the start, an error belongs to one socket, which then closes.
    ipc.server.on('error', reject);
    ipc.server.on('data', (data, socket) => channels.get(socket)?.receive(data));
    ipc.server.on('connect', (socket) => {
      const channel = new SocketChannel(socket, FrameReader.ofRequests());
      channels.set(socket, channel);
      socket.once('close', () => listener.connections--);
      onChannel(channel, ++listener.connections > MAX_CLIENTS);
    });
    const mask = process.umask(0o177);
    try {
      ipc.server.start();
    } finally {
      process.umask(mask);
    }
  });
}

/** Rejects with the system's error, such as `ENOENT` or `ECONNREFUSED`. */
export function dial(path: string): Promise<Channel> {
  const ipc = newIpc();
  return new Promise((resolve, reject) => {
    ipc.connectTo('devirt', path);
    const client = ipc.of.devirt;
    const channel = new SocketChannel(client.socket, new FrameReader(Infinity));
    client.on('error', reject);
    client.on('data', (data) => channel.receive(data));
    client.on('connect', () => resolve(channel));
  });
}
