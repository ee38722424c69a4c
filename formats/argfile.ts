import { checkReadable, readText } from './text.js';

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', f: '\f' };
const BLANKS = ' \t\f\n';

/**
 * Replaces each `@file` with the arguments in that file, as the `java` launcher does. `@@x` stands for `@x`, and a file
 * cannot name another. What follows `--` belongs to another program, and stays as it is.
 */
export function expandArgFiles(args: readonly string[]): string[] {
  let ended = false;
  return args.flatMap((arg) => {
    if (ended) return [arg];
    const expanded = expand(arg);
    ended = expanded.includes('--');
    return expanded;
  });
}

function expand(arg: string): string[] {
  if (!arg.startsWith('@') || arg === '@') return [arg];
  const rest = arg.slice(1);
  if (rest.startsWith('@')) return [rest];
  const args = splitArgFile(readText(rest));
  for (const each of args) checkReadable(each, `${rest}: `);
  return args;
}

export function splitArgFile(text: string): string[] {
  const args: string[] = [];
  let arg: string | undefined;
  let quote: string | undefined;
  for (let i = 0; i < text.length; i++) {
    const char = text[i];
    if (char === '\n' || (!quote && BLANKS.includes(char))) {
      // The end of the line also closes an open quote.
      if (arg !== undefined) args.push(arg);
      arg = quote = undefined;
    } else if (arg === undefined && char === '#') {
      // The launcher also takes a `#` inside an argument for a comment, and drops both. Here it marks a variable.
      while (i + 1 < text.length && text[i + 1] !== '\n') i++;
    } else if (quote ? char === quote : char === '"' || char === "'") {
      quote = quote ? undefined : char;
      arg ??= '';
    } else if (quote && char === '\\') {
      // Only inside quotes, so that a Windows path needs no escapes.
      const escaped = text[++i] ?? '';
      if (escaped !== '\n') arg += ESCAPES[escaped] ?? escaped;
      else while (i + 1 < text.length && BLANKS.includes(text[i + 1])) i++;
    } else {
      arg = (arg ?? '') + char;
    }
  }
  if (arg !== undefined) args.push(arg);
  return args;
}
