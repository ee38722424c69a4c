import { type Channel, channelPair } from '../../protocol/channel.js';
import { DEFAULT_DAEMON_OPTIONS, type WorldOptions } from '../../protocol/world-options.js';
import { Service } from './service.js';
import { Session } from './session.js';

/** Starts the engine in this process, for one client. It watches nothing, and ends when the channel is closed. */
export function embed(world: WorldOptions): Channel {
  const service = new Service(world, DEFAULT_DAEMON_OPTIONS, false);
  const [client, server] = channelPair();
  new Session(service, server, () => undefined);
  return {
    ...client,
    close() {
      client.close();
      void service.close();
    },
  };
}
