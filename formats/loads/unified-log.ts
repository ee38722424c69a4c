import { isClassName } from '../../protocol/java-types.js';
import { type Decorators, readDecorators } from './decorators.js';
import { lastClassName, ungluer } from './glued-names.js';
import { isClassSource, isJdkSource, type LoggedLoad } from './logged-load.js';

const SOURCE = /\ssource:(?:\s|$)/;
const LOAD_TAGS = 'class,load';
/** A first load later than this shows that the nanoseconds are the system's clock. */
const MAX_START_NANOS = 10e9;

/** How firmly a line's decorators mark it as the JVM's. */
const BARE = 0;
const DECORATED = 1;
const TAGGED = 2;

interface Candidate {
  readonly name: string;
  readonly source: string;
  readonly line: number;
  readonly marking: number;
  readonly decorators?: Decorators;
}

/**
 * `-Xlog:class+load`, with any decorators or none:
 *
 *     [0.018s][info][class,load] java.lang.Object source: shared objects file
 */
export function parseUnifiedLog(lines: readonly string[]): LoggedLoad[] {
  const candidates: Candidate[] = [];
  lines.forEach((text, line) => {
    const parts = text.split(SOURCE);
    // The JVM names no source for a class that native code defines. A last line without one was cut off.
    if (parts.length === 1 && line < lines.length - 1 && text.includes(LOAD_TAGS)) parts.push('');
    for (let i = 1; i < parts.length; i++) {
      const candidate = candidateOf(parts[i - 1].trimEnd(), parts[i].trim(), line);
      if (candidate) candidates.push(candidate);
    }
  });

  // The JDK's own classes show how this log is decorated. A line with less than that is the program's.
  let weakest = Infinity;
  for (const { marking, source } of candidates) {
    if (marking === TAGGED || isJdkSource(source)) weakest = Math.min(weakest, marking);
  }
  const loads = weakest === Infinity ? candidates : candidates.filter(({ marking }) => marking >= weakest);

  const hasUptimeNanos = (loads[0]?.decorators?.nanos ?? Infinity) < MAX_START_NANOS;
  const unglue = ungluer(loads.filter(({ marking }) => marking === BARE));
  return loads.flatMap(({ name, source, line, marking, decorators }) => {
    const nanos = hasUptimeNanos ? decorators?.nanos : undefined;
    const millis = decorators?.millis ?? (nanos === undefined ? undefined : Math.floor(nanos / 1e6));
    const certain = marking === TAGGED || isJdkSource(source);
    return (marking === BARE ? unglue({ name, source }) : [name]).map((name) => ({ name, line, millis, certain }));
  });
}

function candidateOf(head: string, source: string, line: number): Candidate | undefined {
  const decorators = readDecorators(head);
  const message = head.slice(decorators?.end).trimStart();
  if (decorators?.tags !== undefined) {
    // Any name that the JVM allows counts here. Arrays, hidden classes and the other messages have one of these signs.
    const isLoad = source === '' ? isClassName(message) && !message.includes('/') : /^[^;[/]+$/.test(message);
    return decorators.tags === LOAD_TAGS && isLoad
      ? { name: message, source, line, marking: TAGGED, decorators }
      : undefined;
  }
  if (source === '' || /^\s*(?:#|\/\/) /.test(head)) return undefined;
  const name = lastClassName(message);
  // A class in the unnamed package needs a source that only the JVM would give, or its own loader's name.
  if (name === undefined || !(name.includes('.') || isClassSource(source) || isLoaderName(source))) return undefined;
  return { name, source, line, marking: decorators ? DECORATED : BARE, decorators };
}

function isLoaderName(source: string): boolean {
  return isClassName(source) && (/\.[A-Z][^.]*$/.test(source) || source.includes('Loader'));
}
