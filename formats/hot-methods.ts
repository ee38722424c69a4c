import { badInput } from '../protocol/errors.js';
import { parseCodeList } from './hot/code-list.js';
import { parseCollapsedStacks } from './hot/collapsed-stacks.js';
import { isFlightRecording, parseFlightRecording } from './hot/flight-recording.js';
import { parseLogCompilation } from './hot/log-compilation.js';
import { parsePlainList } from './hot/plain-list.js';
import { parsePrintCompilation } from './hot/print-compilation.js';
import type { HotMethods } from './hot/tally.js';
import { contentLines, isListOfNames, nothingFound } from './lists.js';
import { checkReadable, decodeText, naming, readBytes } from './text.js';

export type { Compilation, HotMethod, HotMethods } from './hot/tally.js';

const FORMATS =
  'one name to a line, the output of -XX:+PrintCompilation, -XX:+LogCompilation or jcmd Compiler.codelist, ' +
  'collapsed stacks, or a .jfr recording';

/** Reads a list of hot methods in whichever format its content shows. `-` is standard input. */
export function readHotMethods(path: string, options: { jdkHome?: string } = {}): HotMethods {
  return naming(path, () => {
    const bytes = readBytes(path);
    return isFlightRecording(bytes) ? parseFlightRecording(bytes, options.jdkHome) : parseHotMethods(decodeText(bytes));
  });
}

export function parseHotMethods(text: string): HotMethods {
  const hot = parseLogCompilation(text) ?? parsePrintCompilation(text.split('\n')) ?? parseListing(text);
  if (!hot) throw nothingFound(text, 'methods', FORMATS);
  if (hot.methods.length === 0) throw badInput(`found no methods in this output of ${hot.format}`);
  // A lone word that cannot be decoded is more likely the program's output than a name.
  for (const { name } of hot.methods) if (/[./:]/.test(name)) checkReadable(name);
  return hot;
}

function parseListing(text: string): HotMethods | undefined {
  const lines = contentLines(text);
  const codeList = parseCodeList(lines);
  if (codeList) return codeList;

  // A line of a program's output can pass for either of these, so the one that explains more lines wins.
  const stacks = parseCollapsedStacks(lines);
  if (stacks.methods.length > 0 && stacks.skippedLines === 0) return stacks;
  const list = parsePlainList(lines);
  if (stacks.methods.length > 0 && stacks.skippedLines < list.skippedLines) return stacks;
  const names = list.methods.map(({ name }) => name);
  return isListOfNames(text, names, list.skippedLines) ? list : undefined;
}
