import { existsSync, readlinkSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { makeTemporaryFolder } from '../../protocol/folders.js';
import { checkSocketPath, defaultSocket, makeSocketFolder } from '../../protocol/places.js';
import { DEFAULT_DAEMON_OPTIONS, type WorldOptions } from '../../protocol/world-options.js';
import { type Client, linkToRun } from '../client.js';
import { launch } from '../launch.js';

/** As long as the agent waits for it. */
const PATIENCE_MILLIS = 10_000;
const PING_MILLIS = 250;

/** The daemon of one run. It starts beside the JVM, whose agent waits for it. */
export class OwnDaemon {
  readonly socket: string;
  /** This file exists until the daemon listens, or has failed to. */
  readonly starting: string;
  readonly client: Promise<Client>;
  private readonly folder: string;
  private pid: number | undefined;

  constructor(world: WorldOptions, socket: string | undefined) {
    if (socket !== undefined) checkSocketPath(socket);
    this.folder = makeTemporaryFolder('the socket');
    this.socket = socket ?? join(this.folder, 'socket');
    this.starting = join(this.folder, 'starting');
    writeFileSync(this.starting, '');
    this.client = launch(this.socket, world, DEFAULT_DAEMON_OPTIONS, true)
      .finally(() => rmSync(this.starting, { force: true }))
      .then(async ({ client }) => {
        this.pid = (await client.status()).pid;
        client.on('closed', () => (this.pid = undefined));
        if (socket === undefined) this.publish();
        return client;
      });
    this.client.catch(() => undefined);
  }

  /** Resolves if the daemon stops answering, as when it is suspended. It may take as long as it likes over its work. */
  async hangs(): Promise<void> {
    const pause = (millis: number): Promise<true> => sleep(millis, true, { ref: false });
    for (;;) {
      const ping = this.client.then((client) => client.status()).catch(() => undefined);
      if ((await Promise.race([ping, pause(PATIENCE_MILLIS)])) === true) return;
      await pause(PING_MILLIS);
    }
  }

  /** A daemon that answers stops by itself when this process ends. */
  discard(isHung: boolean): void {
    try {
      if (readlinkSync(linkToRun(defaultSocket())) === this.socket) rmSync(linkToRun(defaultSocket()));
    } catch {
      // There is no link.
    }
    if (isHung && this.pid !== undefined) process.kill(this.pid, 'SIGKILL');
    if (this.pid !== undefined) rmSync(this.socket, { force: true });
    rmSync(this.folder, { recursive: true, force: true });
  }

  /** Lets `watch` and the other commands in this working folder find it. The first of several runs keeps the link. */
  private publish(): void {
    try {
      const link = linkToRun(defaultSocket());
      makeSocketFolder(link);
      if (!existsSync(link)) rmSync(link, { force: true });
      symlinkSync(this.socket, link);
    } catch {
      // The run does not depend on it.
    }
  }
}
