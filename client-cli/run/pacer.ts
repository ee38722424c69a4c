import { cpus } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';

const PAUSE_MILLIS = 60;
/** How long to work after a pause in which a core was idle, and after one in which none was. */
const LONG_TURN_MILLIS = 400;
const SHORT_TURN_MILLIS = 12;

function idleMillis(): number {
  return cpus().reduce((sum, { times }) => sum + times.idle, 0);
}

/**
 * Holds the questions back while the machine has no core to spare, so that they do not compete with the program and
 * its own compiler. A lower priority would do that too, but a class that waits for the daemon would share it.
 */
export class Pacer {
  private turnEndsAt = 0;
  private readonly hurry = new AbortController();

  /** Resolves when the next piece of work may start. */
  async turn(): Promise<void> {
    if (this.hurry.signal.aborted || performance.now() < this.turnEndsAt) return;
    const before = idleMillis();
    await sleep(PAUSE_MILLIS, undefined, { signal: this.hurry.signal }).catch(() => undefined);
    const isSpare = idleMillis() - before > PAUSE_MILLIS / 2;
    this.turnEndsAt = performance.now() + (isSpare ? LONG_TURN_MILLIS : SHORT_TURN_MILLIS);
  }

  /** There is nobody left to give way to. */
  stop(): void {
    this.hurry.abort();
  }
}
