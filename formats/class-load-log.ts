import { badInput } from '../protocol/errors.js';
import { internalName } from '../protocol/java-types.js';
import { isHidden } from './hidden-classes.js';
import { parseClassList } from './loads/class-list.js';
import { parseUnifiedLog } from './loads/unified-log.js';
import { parseVerboseClass } from './loads/verbose-class.js';
import { naming, readBytes, decodeText } from './text.js';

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
  // In a log, a name that stands alone is the program's output. So a list is only what shows no sign of a log.
  const isLog = logged.some(({ certain }) => certain);
  const listed = isLog ? [] : parseClassList(text);

  const loads = new Map<string, ClassLoad>();
  for (const load of [...logged, ...listed.map((name): ClassLoad => ({ name }))]) {
    const name = internalName(load.name);
    if (loads.has(name) || isHidden(load.name)) continue;
    loads.set(name, load.millis === undefined ? { name } : { name, millis: load.millis });
  }
  if (loads.size === 0) throw badInput(`found no classes. Expected ${FORMATS}`);
  return [...loads.values()];
}
