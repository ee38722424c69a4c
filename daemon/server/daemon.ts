import { type Channel, channelPair } from '../../protocol/channel.js';
import { DevirtError, plainError } from '../../protocol/errors.js';
import type { Stopped } from '../../protocol/events.js';
import { MAX_CLIENTS } from '../../protocol/limits.js';
import type { DaemonOptions, WorldOptions } from '../../protocol/world-options.js';
import { giveWay, otherThreads } from '../ingest/priority.js';
import { Service } from './service.js';
import { Session } from './session.js';
import { claim } from './socket-claim.js';

/** How often a daemon looks whether its socket is still there. */
const SOCKET_CHECK_MILLIS = 5000;

export interface Daemon {
  /** A connection from within this process. */
  connect(): Channel;
  /** Resolves after a `stop` request, and rejects if the daemon had to give up. Either way it has ended. */
  readonly ended: Promise<void>;
}

/** Resolves once the socket accepts connections. Indexing goes on after that. */
export async function startDaemon(socket: string, world: WorldOptions, options: DaemonOptions): Promise<Daemon> {
  let accept: (channel: Channel) => Session | void = (channel) => channel.close();
  const claimed = await claim(socket, (channel, isOverLimit) => {
    const session = accept(channel);
    if (isOverLimit)
      session?.malformed(new DevirtError('unavailable', `the daemon has ${MAX_CLIENTS} clients, which is the limit`));
  });
  const helpers = otherThreads();
  let service: Service;
  try {
    service = new Service(world, options, true);
  } catch (error) {
    claimed.release();
    throw error;
  }
  service.ready.then(
    () => helpers.forEach(giveWay),
    () => undefined,
  );
  const stopped = new Promise<void>((stop) => (accept = (channel) => new Session(service, channel, stop)));
  const check = setInterval(() => {
    if (claimed.isOrphaned)
      service.fail(
        new DevirtError('unavailable', `${socket}: the socket was removed, so nobody can reach this daemon`),
      );
  }, SOCKET_CHECK_MILLIS).unref();
  const end = async (error?: Stopped['error']): Promise<void> => {
    // Whoever hears that it has stopped may start another at once, so the socket and the store go first.
    claimed.release();
    clearInterval(check);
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
