import { type Channel, channelPair } from '../../protocol/channel.js';
import { plainError } from '../../protocol/errors.js';
import type { Stopped } from '../../protocol/events.js';
import { DEFAULT_DAEMON_OPTIONS, type WorldOptions } from '../../protocol/world-options.js';
import { setupFor, startIngestionWorker } from '../ingest/launch.js';

/** Starts the engine in this process, for one client. It watches nothing, and ends when the channel is closed. */
export async function embed(world: WorldOptions): Promise<Channel> {
  const worker = startIngestionWorker(setupFor(world, DEFAULT_DAEMON_OPTIONS, false));
  try {
    const [{ Service }, { Session }] = await Promise.all([import('./service.js'), import('./session.js')]);
    const service = new Service(world, DEFAULT_DAEMON_OPTIONS, false, worker);
    const [client, server] = channelPair();
    new Session(service, server, () => undefined);
    service.failure.catch((error: unknown) => {
      server.send({ event: 'stopped', error: plainError(error) } satisfies Stopped);
      server.close();
    });
    return {
      ...client,
      close() {
        client.close();
        void service.close();
      },
    };
  } catch (error) {
    await worker.terminate();
    throw error;
  }
}
