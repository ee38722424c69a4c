import { internalName } from '../protocol/java-types.js';
import { isHidden } from './hidden-classes.js';
import { nothingFound } from './lists.js';
import { parseClassList } from './loads/class-list.js';
import type { LoggedLoad } from './loads/logged-load.js';
import { parseUnifiedLog } from './loads/unified-log.js';
import { parseVerboseClass } from './loads/verbose-class.js';
import { checkReadable, decodeText, naming, readBytes } from './text.js';

export interface ClassLoad {
  /** An internal name, such as `java/lang/Object`. */
  readonly name: string;
  /** JVM uptime, where a decorator gives it. */
  readonly millis?: number;
}

const FORMATS = "the output of -Xlog:class+load or of JDK 8's -verbose:class, a CDS class list, or one class to a line";

/** The classes of a log in order, each once, without hidden classes and arrays. `-` is standard input. */
export function readClassLoadLog(path: string): ClassLoad[] {
  return naming(path, () => parseClassLoadLog(decodeText(readBytes(path))));
}

export function parseClassLoadLog(text: string): ClassLoad[] {
  const lines = text.split('\n');
  // Both kinds of log are read, since a build that starts several JVMs can write both into one file.
  const logged = [...parseUnifiedLog(lines), ...parseVerboseClass(lines)].sort((a, b) => a.line - b.line);
  const loads = new Map<string, ClassLoad>();
  for (const load of [...logged, ...listedBeside(logged, lines).map((name): ClassLoad => ({ name }))]) {
    const name = internalName(load.name);
    if (loads.has(name) || isHidden(load.name)) continue;
    checkReadable(load.name);
    loads.set(name, load.millis === undefined ? { name } : { name, millis: load.millis });
  }
  if (loads.size === 0) throw nothingFound(text, 'classes', FORMATS);
  return [...loads.values()];
}

/**
 * The names that stand alone on a line. In a log they are the program's output, unless they outnumber the log or
 * start from `java/lang/Object`, as when a list and a log were joined.
 */
function listedBeside(logged: readonly LoggedLoad[], lines: readonly string[]): string[] {
  const taken = new Set(logged.map(({ line }) => line));
  const names = parseClassList(lines.filter((_, line) => !taken.has(line)).join('\n'));
  if (!logged.some(({ certain }) => certain) || names.includes('java/lang/Object')) return names;
  return names.filter((name) => /[./][A-Z][^./]*$/.test(name)).length > logged.length ? names : [];
}
