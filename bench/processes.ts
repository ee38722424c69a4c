import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { createInterface } from 'node:readline';

const KEPT_ERROR_CHARACTERS = 4000;
const running = new Set<ChildProcessWithoutNullStreams>();

process.on('exit', () => running.forEach((child) => child.kill('SIGKILL')));

export interface Limits {
  readonly limitSeconds: number;
  readonly cwd?: string;
}

export interface Line {
  readonly text: string;
  /** Since just before the process was started. */
  readonly millis: number;
}

export interface Started {
  readonly pid: number;
  /** All that it printed. Rejects if it failed, or reached its time limit. */
  readonly ended: Promise<Line[]>;
  /** Its first line. Rejects if it ends without one. */
  readonly first: Promise<Line>;
  kill(): Promise<void>;
}

/** The line of a program's standard error that is most likely to say why it failed. */
function causeIn(errors: string): string {
  const lines = errors.split('\n').filter((line) => /^\S/.test(line));
  return (lines.find((line) => /error|exception/i.test(line)) ?? lines.at(-1) ?? 'no message').slice(0, 300);
}

/** Starts a process that outlives neither its limit nor this one. */
export function start(command: string, args: readonly string[], { limitSeconds, cwd }: Limits): Started {
  const startedAt = performance.now();
  const child = spawn(command, args, { cwd });
  running.add(child);
  const lines: Line[] = [];
  let errors = '';
  let isLate = false;
  const timer = setTimeout(() => (isLate = child.kill('SIGKILL')), limitSeconds * 1000);
  child.stderr.on('data', (chunk) => (errors = (errors + String(chunk)).slice(-KEPT_ERROR_CHARACTERS)));
  const output = createInterface({ input: child.stdout });
  output.on('line', (text) => lines.push({ text, millis: performance.now() - startedAt }));
  const ended = new Promise<Line[]>((resolve, reject) => {
    child.on('error', (error) => reject(new Error(`cannot run ${command}: ${error.message}`)));
    child.on('close', (code, signal) => {
      if (code === 0) return resolve(lines);
      const cause = causeIn(errors || lines.map(({ text }) => text).join('\n'));
      const failure = `${basename(command)} ended with ${code ?? signal}: ${cause}`;
      reject(new Error(isLate ? `did not finish in ${limitSeconds} s` : failure));
    });
  }).finally(() => {
    clearTimeout(timer);
    running.delete(child);
  });
  const first = new Promise<Line>((resolve, reject) => {
    output.once('line', () => resolve(lines[0]));
    ended.then(() => reject(new Error(`${basename(command)} printed nothing`)), reject);
  });
  // Most callers wait for only one of the two.
  first.catch(() => undefined);
  const kill = async (): Promise<void> => {
    child.kill('SIGKILL');
    await ended.catch(() => undefined);
  };
  return { pid: child.pid ?? 0, ended, first, kill };
}

export interface Memory {
  readonly residentBytes: number;
  readonly peakBytes: number;
}

/** From the text of Linux's `/proc/PID/status`. */
export function memoryIn(status: string): Memory {
  const bytes = (field: string): number => 1024 * Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)?.[1]);
  return { residentBytes: bytes('VmRSS'), peakBytes: bytes('VmHWM') };
}

export function memoryOf(pid: number): Memory {
  return memoryIn(readFileSync(`/proc/${pid}/status`, 'utf8'));
}
