import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { inject } from 'vitest';

/** The built command. `npm test` builds it first. */
export const MAIN = fileURLToPath(new URL('../../dist/client-cli/main.js', import.meta.url));

/** Commands under test share one default store, which has the JDK in it already, and never touch the user's. */
export function environment() {
  return { ...process.env, XDG_CACHE_HOME: inject('cacheHome'), XDG_RUNTIME_DIR: inject('scratchRoot') };
}

export function jsonLines(text: string) {
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

/** Runs `devirt` to its end. */
export function devirt(args: string[], cwd?: string) {
  return new Promise<{ status: number | string; stdout: string; stderr: string }>((resolve) => {
    execFile(
      process.execPath,
      [MAIN, ...args],
      { cwd, env: environment(), maxBuffer: 1 << 28 },
      (error, stdout, stderr) => {
        resolve({ status: error ? (error.code ?? error.signal ?? 1) : 0, stdout, stderr });
      },
    );
  });
}

/** Runs a command that must succeed, with `--json`. */
export async function devirtJson(args: string[], cwd?: string) {
  const { status, stdout, stderr } = await devirt([...args, '--json'], cwd);
  if (status !== 0) throw new Error(`devirt ${args.join(' ')} ended with ${status}: ${stderr}`);
  return jsonLines(stdout);
}
