import { isClassName } from '../../protocol/java-types.js';
import { isClassSource, isJdkSource, type LoggedLoad } from './logged-load.js';

const START = '[Loaded ';

/**
 * JDK 8's `-verbose:class`. The JVM writes a record in pieces, so those of two threads can share a line.
 *
 *     [Loaded java.lang.Object from /opt/jdk8/jre/lib/rt.jar]
 */
export function parseVerboseClass(lines: readonly string[]): LoggedLoad[] {
  const loads: LoggedLoad[] = [];
  lines.forEach((text, line) => {
    if (!text.includes(START) || /^\s*(?:#|\/\/) /.test(text)) return;
    for (const record of text.split(START).slice(1)) {
      const { name, source } = splitRecord(record);
      if (name.includes('/') || !isClassName(name)) continue;
      // `[Loaded settings from disk]` is the program's.
      const isLoad = name.includes('.') || isClassSource(source) || (/^\P{Ll}/u.test(name) && isClassName(source));
      if (isLoad) loads.push({ name, line, certain: isJdkSource(source) });
    }
  });
  return loads;
}

function splitRecord(record: string): { name: string; source: string } {
  const close = record.indexOf(']');
  const body = close < 0 ? record.trimEnd() : record.slice(0, close);
  // The last one, since a Kotlin name may hold these words too. A URL cannot: its spaces are escaped.
  const from = Math.max(body.lastIndexOf(' from '), body.lastIndexOf(' by '));
  const end = from >= 0 && isClassName(body.slice(0, from)) ? from : body.search(/ from | by |$/);
  return { name: body.slice(0, end), source: body.slice(end).replace(/^ \w+ /, '') };
}
