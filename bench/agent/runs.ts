import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { jarsOf } from '../corpus.js';
import { ROOT, scratchFolder } from '../folders.js';

export const MAIN = join(ROOT, 'dist/client-cli/main.js');
const LIMIT_MILLIS = 600_000;

export interface Run {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
  readonly seconds: number;
}

/** The fields of `--summary` that the benchmarks read. */
export interface RunSummary {
  readonly complete: boolean;
  readonly classes: number;
  readonly exposed: number;
  readonly methods: number;
  readonly audited: number;
  readonly wrong: number;
  readonly analysis: { readonly calls: { readonly total: number; readonly devirtualised: number } };
}

export function javaFor(home: string, program: string, args: readonly string[]): string[] {
  return [join(home, 'bin/java'), '-cp', jarsOf(program).join(delimiter), ...args];
}

export function runPlain([command, ...args]: readonly string[], cwd: string): Run {
  const startedAt = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8', timeout: LIMIT_MILLIS });
  return { status, stdout, stderr, seconds: (performance.now() - startedAt) / 1000 };
}

/** The time is that of the whole command, from the start of Node to the last line of its summary. */
export function runFollowed(command: readonly string[], cwd: string, flags: readonly string[]): Run & RunSummary {
  const summary = join(scratchFolder(), 'summary.json');
  const run = runPlain([process.execPath, MAIN, 'run', '--summary', summary, ...flags, '--', ...command], cwd);
  return { ...(JSON.parse(readFileSync(summary, 'utf8')) as RunSummary), ...run };
}
