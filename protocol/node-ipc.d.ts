// node-ipc ships no types. These are the parts that `ipc.ts` uses.
declare module 'node-ipc' {
  import type { Server, Socket } from 'node:net';

  interface Events {
    on(event: 'connect', listener: (socket: Socket) => void): void;
    on(event: 'data', listener: (data: Buffer, socket: Socket) => void): void;
    on(event: 'error', listener: (error: Error) => void): void;
  }

  export class IPCModule {
    config: Record<string, unknown>;
    server: Events & { server: Server; start(): void };
    of: Record<string, Events & { socket: Socket }>;
    serve(path: string, onStart: () => void): void;
    connectTo(id: string, path: string): void;
  }
}
