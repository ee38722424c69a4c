import { type ChildProcess, spawn, type StdioOptions } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { paint, print } from '../../client-cli/output/terminal.js';
import { systemCode } from '../../protocol/errors.js';

const MAIN = fileURLToPath(new URL('../../client-cli/main.js', import.meta.url));
const NO_JDK =
  'the demo needs a JDK to compile its Java sources, and found no javac. ' +
  'Install a JDK, and put its bin folder on the PATH or set JAVA_HOME.';

/** Runs commands in the demo's folder, and leaves none of them running. */
export class Shell {
  private readonly running = new Map<ChildProcess, Promise<unknown>>();
  private isClosed = false;

  constructor(private readonly folder: string) {}

  async javac(args: readonly string[]): Promise<void> {
    const { JAVA_HOME } = process.env;
    const { ended } = this.run('javac', JAVA_HOME ? join(JAVA_HOME, 'bin', 'javac') : 'javac', args, 'inherit');
    await ended.catch((error: unknown) => Promise.reject(systemCode(error) === 'ENOENT' ? new Error(NO_JDK) : error));
  }

  /** Shows a command, and runs it to its end. */
  devirt(args: readonly string[]): Promise<void> {
    return this.show(args, '', 'inherit').ended;
  }

  /** Resolves when the daemon is ready. It runs in the foreground, so that it is a child that can be ended. */
  async serve(args: readonly string[]): Promise<void> {
    const { child, ended } = this.show(['serve', ...args], ' &', ['ignore', 'pipe', 'inherit']);
    const ready = new Promise<void>((resolve) => {
      child.stdout?.on('data', (line: Buffer) => process.stdout.write(line, () => resolve()));
    });
    await Promise.race([ready, ended]);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const child of this.running.keys()) child.kill();
    await Promise.allSettled(this.running.values());
  }

  private show(args: readonly string[], suffix: string, stdio: StdioOptions): ReturnType<Shell['run']> {
    if (!this.isClosed) print([paint([`$ devirt ${args.join(' ')}${suffix}`, 'cyan'])]);
    const socket = ['--socket', join(this.folder, 'socket')];
    return this.run(`devirt ${args[0]}`, process.execPath, [MAIN, ...args, ...socket], stdio);
  }

  private run(
    name: string,
    program: string,
    args: readonly string[],
    stdio: StdioOptions,
  ): { child: ChildProcess; ended: Promise<void> } {
    if (this.isClosed) throw new Error('the demo was interrupted');
    const child = spawn(program, args, { cwd: this.folder, stdio });
    const ended = new Promise<void>((resolve, reject) => {
      child
        .on('error', reject)
        .on('close', (status) => (status === 0 ? resolve() : reject(new Error(`${name} failed`))));
    }).finally(() => this.running.delete(child));
    this.running.set(child, ended);
    return { child, ended };
  }
}
