import type { Socket } from 'node:net';
import { IPCModule } from 'node-ipc';
import type { Channel, Receiver } from './channel.js';
import { DevirtError } from './errors.js';
import { encodeFrame, FrameReader, MAX_REQUEST_BYTES } from './frames.js';

// The only file that knows node-ipc.

const MAX_CLIENTS = 4096;

/** By default node-ipc would log, frame as JSON, steal a live socket, drop the 101st client and retry for ever. */
function newIpc(): IPCModule {
  const ipc = new IPCModule();
  Object.assign(ipc.config, {
    silent: true,
    rawBuffer: true,
    unlink: false,
    maxConnections: MAX_CLIENTS,
    stopRetrying: true,
  });
  return ipc;
}

class SocketChannel implements Channel {
  private receiver: Receiver | undefined;
  private reader: FrameReader | undefined;

  constructor(
    private readonly socket: Socket,
    maxFrameBytes: number,
  ) {
    this.reader = new FrameReader(maxFrameBytes);
    socket.on('close', () => this.receiver?.closed());
  }

  get backlog(): number {
    return this.socket.writableLength;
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
    if (this.socket.writable) this.socket.write(encodeFrame(message));
  }

  flushed(): Promise<void> {
    if (this.backlog === 0 || !this.socket.writable) return Promise.resolve();
    // Writes complete in order, and every callback is called, also when the socket is destroyed.
    return new Promise((resolve) => this.socket.write(Buffer.alloc(0), () => resolve()));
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
    this.socket.end().resume();
    return new Promise((resolve) => this.socket.once('close', () => resolve(clearTimeout(timer))));
  }

  close(): void {
    this.socket.destroy();
  }

  private readonly deliver = (message: unknown): void => this.receiver?.message(message);
}

export interface Listener {
  /** Removes the socket. The connections that are open stay so. */
  close(): void;
}

/** Rejects with the system's error, such as `EADDRINUSE`. The socket has mode 0600 from its first moment. */
export function listen(path: string, onChannel: (channel: Channel) => void): Promise<Listener> {
  const ipc = newIpc();
  const channels = new WeakMap<Socket, SocketChannel>();
  return new Promise((resolve, reject) => {
    ipc.serve(path, () => resolve({ close: () => ipc.server.server.close() }));
    // After the start, an error belongs to one socket, which then closes.
    ipc.server.on('error', reject);
    ipc.server.on('data', (data, socket) => channels.get(socket)?.receive(data));
    ipc.server.on('connect', (socket) => {
      const channel = new SocketChannel(socket, MAX_REQUEST_BYTES);
      channels.set(socket, channel);
      onChannel(channel);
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
    const channel = new SocketChannel(client.socket, Infinity);
    client.on('error', reject);
    client.on('data', (data) => channel.receive(data));
    client.on('connect', () => resolve(channel));
  });
}
