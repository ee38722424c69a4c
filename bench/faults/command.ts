import { join } from 'node:path';
import { ROOT } from '../folders.js';
import { start, type Started } from '../processes.js';

export function startDevirt(args: readonly string[], limitSeconds = 600): Started {
  return start(process.execPath, [join(ROOT, 'dist/client-cli/main.js'), ...args], { limitSeconds });
}

/** Parses options that are whole numbers, and ends the process if one is not. */
export function wholeNumbers<Name extends string>(values: Record<Name, string>): Record<Name, number> {
  const entries = Object.entries<string>(values).map(([name, text]) => {
    if (/^\d+$/.test(text)) return [name, Number(text)];
    console.error(`--${name} takes a whole number`);
    process.exit(2);
  });
  return Object.fromEntries(entries) as Record<Name, number>;
}
