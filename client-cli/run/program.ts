import { execFileSync, spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { badInput, causeOf } from '../../protocol/errors.js';
import type { Invocation } from './java-command.js';

/** An exit status, or the signal that killed it. */
export type Ending = number | NodeJS.Signals;

const PASSED_ON: readonly NodeJS.Signals[] = [
  'SIGHUP',
  'SIGINT',
  'SIGQUIT',
  'SIGTERM',
  'SIGUSR1',
  'SIGUSR2',
  'SIGALRM',
];
/** A terminal sends these to all of its foreground processes, so the program has them already. */
const FROM_KEYS: readonly NodeJS.Signals[] = ['SIGINT', 'SIGQUIT'];
const SIGNALLED = 128;

function isInForeground(): boolean {
  try {
    if (existsSync('/proc/self/stat')) {
      const [, , group, , , foreground] = readFileSync('/proc/self/stat', 'utf8')
        .replace(/^.*\) /s, '')
        .split(' ');
      return group === foreground;
    }
    return execFileSync('ps', ['-o', 'stat=', '-p', String(process.pid)], { encoding: 'utf8' }).includes('+');
  } catch {
    return false;
  }
}

/** The user's program. It has this process's own standard streams, terminal and process group. */
export class Program {
  readonly ended: Promise<Ending>;
  /** Resolves on a signal that came when the program had ended. */
  readonly interrupted: Promise<void>;
  private readonly onSignal: (signal: NodeJS.Signals) => void;

  constructor({ command: [file, ...args], env }: Invocation) {
    let interrupt: () => void;
    this.interrupted = new Promise((resolve) => (interrupt = resolve));
    this.onSignal = (signal) => {
      if (child.exitCode !== null || child.signalCode !== null) interrupt();
      else if (!FROM_KEYS.includes(signal) || !isInForeground()) child.kill(signal);
    };
    for (const signal of PASSED_ON) process.on(signal, this.onSignal);
    const child = spawn(file, args, { stdio: 'inherit', env });
    this.ended = new Promise((resolve, reject) => {
      child.on('exit', (status, signal) => resolve(signal ?? status ?? 0));
      child.on('error', (error) => reject(badInput(`${file}: cannot run it: ${causeOf(error)}`)));
    });
  }

  /** Ends this process as the program ended. */
  async passOnEnding(ending: Ending): Promise<never> {
    await new Promise((resolve) => process.stderr.write('', resolve));
    for (const signal of PASSED_ON) process.off(signal, this.onSignal);
    // Node ignores some signals, and these are reported as a shell would.
    if (typeof ending === 'string') process.kill(process.pid, ending);
    process.exit(typeof ending === 'string' ? SIGNALLED + constants.signals[ending] : ending);
  }
}
