import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { createConnection } from 'node:net';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { type Client, connect, type ConnectOptions } from '../../client-cli/client.js';
import type { GuardLost } from '../../protocol/events.js';
import { encodeFrame, FrameReader } from '../../protocol/frames.js';
import { PROTOCOL_VERSION } from '../../protocol/requests.js';
import { devirt, devirtJson, environment, MAIN } from './cli.js';
import { observed } from './observed.js';
import { scratch } from './scratch.js';

/** Verdicts must not depend on the machine's speed. */
export const UNLIMITED = { budget: {} };

const leftovers: (() => unknown)[] = [];
afterAll(() => Promise.all(leftovers.splice(0).map((end) => end())));

/** Starts `devirt` and returns while it runs. It is killed, at the latest, when the test file is done. */
export function spawnDevirt(args: string[], cwd?: string) {
  const child = spawn(process.execPath, [MAIN, ...args], { cwd, env: environment() });
  const running = observed(child, `devirt ${args.join(' ')}`);
  leftovers.push(() => (child.kill('SIGKILL'), running.ended));
  return running;
}

/** A socket for a daemon that a test starts in the background. One that is left there is stopped. */
export function backgroundSocket() {
  const socket = join(scratch(), 's');
  leftovers.push(() =>
    connect({ socket }).then(
      (client) => client.stop(),
      () => undefined,
    ),
  );
  return socket;
}

/** A daemon process that is ready. Unless `args` say otherwise, it has no JDK, and a store and socket of its own. */
export async function serve(classPath: string, args: string[] = [], socket = join(scratch(), 's')) {
  const world = args.includes('--jdk') ? [] : ['--jdk', 'none', '--store', join(scratch(), 'store.db')];
  const running = spawnDevirt(['serve', '-cp', classPath, '--socket', socket, ...world, ...args]);
  await running.printed('\n');
  return {
    ...running,
    socket,
    run: (...command: string[]) => devirt([...command, '--socket', socket]),
    json: (...command: string[]) => devirtJson([...command, '--socket', socket]),
    connect: (options: ConnectOptions = {}) => recordingClient({ ...options, socket }),
    stop: () => (running.child.kill(), running.ended),
  };
}

export type Daemon = Awaited<ReturnType<typeof serve>>;

/** A client that keeps what it is told. */
async function recordingClient(options: ConnectOptions) {
  const client = await connect(options);
  const lost: GuardLost[] = [];
  const warnings: string[] = [];
  client.on('invalidated', (event) => lost.push(event)).on('evicted', (event) => lost.push(event));
  client.on('warning', ({ message }) => warnings.push(message));
  return Object.assign(client, { lost, warnings });
}

/** The answer for a method's last virtual call. */
export async function lastCall(client: Client, method: string) {
  return (await client.calls([method], UNLIMITED)).answers.at(-1)!;
}

/** Changes files, and waits until the daemon has noticed by itself and announced the revision. */
export async function noticed(daemon: Daemon, change: () => unknown) {
  const observer = await daemon.connect();
  await observer.subscribe();
  const settled = once(observer, 'settled');
  await change();
  const [event] = await settled;
  observer.close();
  return event;
}

/** A connection without the client library, which sees every message in the order of the wire. */
export async function rawConnection(path: string) {
  const socket = createConnection(path).on('error', () => undefined);
  const messages: ReturnType<typeof JSON.parse>[] = [];
  const changes = new EventEmitter();
  const reader = new FrameReader(Infinity);
  socket.on('data', (data) => {
    reader.push(data, (message) => messages.push(message));
    changes.emit('change');
  });
  const closed = new Promise((resolve) => socket.on('close', resolve)).then(() => changes.emit('change'));
  await once(socket, 'connect');
  let lastId = 0;
  function send(method: string, params: object = {}) {
    socket.write(encodeFrame({ id: ++lastId, method, params }));
    return lastId;
  }
  async function until(matches: (message: (typeof messages)[number]) => unknown) {
    while (!messages.some(matches)) {
      if (socket.destroyed) throw new Error(`the connection ended after ${JSON.stringify(messages.at(-1))}`);
      await once(changes, 'change');
    }
    return messages.find(matches);
  }
  const reply = (id: number) => until((message) => message.id === id && !message.part);
  const request = (method: string, params?: object) => reply(send(method, params));
  const hello = (params = {}) => request('hello', { version: PROTOCOL_VERSION, ...params });
  return { socket, messages, closed, send, until, reply, request, hello };
}
