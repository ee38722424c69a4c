import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Channel } from '../protocol/channel.js';
import { badInput, causeOf, DevirtError } from '../protocol/errors.js';
import { Client, connect, connectTo } from './client.js';
import { socketOf, type WorldFlags, worldOf } from './options.js';
import { ProgressBar } from './output/progress.js';
import { warn } from './output/terminal.js';

// How a command gets hold of an engine.

/** Ignoring one of these would give answers about another world than was meant. */
const WORLD_FLAGS = ['loaded', 'reflection', 'library'] as const;
const RETRY_MILLIS = 25;

/** Shows indexing on a terminal, and with `warnings` passes those on. */
export async function showNotices(client: Client, warnings: boolean): Promise<void> {
  const bar = new ProgressBar();
  client.on('progress', (progress) => bar.show(progress)).on('closed', () => bar.clear());
  client.on('analysing', (progress) => bar.showAnalysis(progress));
  if (warnings) client.on('warning', ({ message }) => warn(message));
  await client.subscribe({ guards: false });
}

/** Runs `use` on an engine in this process if the flags have a class path, and otherwise on the daemon. */
export async function withEngine<T>(flags: WorldFlags, use: (client: Client) => Promise<T>): Promise<T> {
  if (flags.classPath === undefined) {
    const stray = WORLD_FLAGS.find((flag) => flags[flag] !== undefined);
    if (stray)
      throw badInput(
        `--${stray} needs --class-path. Without that, the daemon answers, about the world that it was started with.`,
      );
    return using(await connect({ socket: socketOf(flags) }), false, use);
  }
  const [{ embed }, world] = await Promise.all([import('../daemon/server/embedded.js'), worldOf(flags)]);
  let hasAnswered = false;
  const run = async (): Promise<T> => {
    let isAsking = false;
    const client = await Client.over(withReplies(await embed(world), () => (hasAnswered ||= isAsking)));
    return using(client, true, () => {
      isAsking = true;
      return use(client);
    });
  };
  return againIfSetAside(world.store, run, () => !hasAnswered);
}

/** Calls `onReply` for each reply that is not an error. */
function withReplies(channel: Channel, onReply: () => void): Channel {
  const listen: Channel['listen'] = (receiver) => {
    const message = (content: unknown): void => {
      if ('result' in (content as object) || 'part' in (content as object)) onReply();
      receiver.message(content);
    };
    channel.listen({ ...receiver, message });
  };
  return { ...channel, listen };
}

/** An engine that finds its store damaged after the first revision sets it aside and fails. The next one rebuilds it. */
export async function againIfSetAside<T>(store: string, run: () => Promise<T>, mayRepeat = () => true): Promise<T> {
  const existed = existsSync(store);
  try {
    return await run();
  } catch (error) {
    const isSetAside = error instanceof DevirtError && error.code === 'store' && existed && !existsSync(store);
    if (!isSetAside || !mayRepeat()) throw error;
    warn(`${causeOf(error)} Starting again now.`);
    return run();
  }
}

export async function using<T>(client: Client, warnings: boolean, use: (client: Client) => Promise<T>): Promise<T> {
  try {
    await showNotices(client, warnings);
    return await use(client);
  } finally {
    client.close();
  }
}

/** Tries until a daemon is listening, or until `givesUp` says so. */
export async function connectWhenUp(socket: string, givesUp: () => boolean): Promise<Client> {
  for (;;) {
    const isLast = givesUp();
    try {
      return await connectTo({ socket }, false);
    } catch (error) {
      if (isLast || !(error instanceof DevirtError) || error.code !== 'unavailable') throw error;
    }
    await sleep(RETRY_MILLIS);
  }
}
