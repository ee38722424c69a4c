import { lstatSync, rmSync } from 'node:fs';
import { type Channel, channelPair } from '../../protocol/channel.js';
import { badInput, causeOf, DevirtError, plainError, systemCode } from '../../protocol/errors.js';
import type { Stopped } from '../../protocol/events.js';
import { dial, listen, type Listener } from '../../protocol/ipc.js';
import { makeSocketFolder } from '../../protocol/places.js';
import type { DaemonOptions, WorldOptions } from '../../protocol/world-options.js';
import { giveWay, otherThreads } from '../ingest/priority.js';
import { Service } from './service.js';
import { Session } from './session.js';

export interface Daemon {
  /** A connection from within this process. */
  connect(): Channel;
  /** Resolves after a `stop` request, and rejects if the daemon had to give up. Either way it has ended. */
  readonly ended: Promise<void>;
}

/** Resolves once the socket accepts connections. Indexing goes on after that. */
export async function startDaemon(socket: string, world: WorldOptions, options: DaemonOptions): Promise<Daemon> {
  let accept: (channel: Channel) => void = (channel) => channel.close();
  const listener = await claim(socket, (channel) => accept(channel));
  const helpers = otherThreads();
  let service: Service;
  try {
    service = new Service(world, options, true);
  } catch (error) {
    listener.close();
    throw error;
  }
  service.ready.then(
    () => helpers.forEach(giveWay),
    () => undefined,
  );
  const stopped = new Promise<void>((stop) => (accept = (channel) => new Session(service, channel, stop)));
  const end = async (error?: Stopped['error']): Promise<void> => {
    // Whoever hears that it has stopped may start another at once, so the socket and the store go first.
    listener.close();
    await service.close();
    const endings = [...service.announcer.peers].map((peer) => {
      peer.send({ event: 'stopped', error });
      return peer.channel.end(options.holderTimeoutMillis);
    });
    await Promise.all(endings);
  };
  const ended = Promise.race([stopped, service.failure]).then(
    () => end(),
    (error: unknown) => end(plainError(error)).then(() => Promise.reject(error)),
  );
  const connect = (): Channel => {
    const [client, server] = channelPair();
    accept(server);
    return client;
  };
  return { connect, ended };
}

/** Listens on the socket. One that a dead daemon left is cleared, and a live one is never taken. */
async function claim(socket: string, onChannel: (channel: Channel) => void): Promise<Listener> {
  makeSocketFolder(socket);
  for (let isRetry = false; ; isRetry = true) {
    try {
      return await listen(socket, onChannel);
    } catch (error) {
      if (systemCode(error) !== 'EADDRINUSE')
        throw new DevirtError('unavailable', `${socket}: cannot listen here: ${causeOf(error)}`);
    }
    const found = lstatSync(socket, { throwIfNoEntry: false });
    if (found && !found.isSocket())
      throw badInput(`${socket}: this is a file, not a socket. Choose another path with --socket.`);
    const isStale = await dial(socket).then(
      (channel) => void channel.close(),
      (error: unknown) => systemCode(error) === 'ECONNREFUSED' || systemCode(error) === 'ENOENT',
    );
    if (!isStale || isRetry)
      throw new DevirtError('unavailable', `a daemon is already listening on ${socket}. End it with: devirt stop`);
    if (lstatSync(socket, { throwIfNoEntry: false })?.ino === found?.ino) rmSync(socket, { force: true });
  }
}
