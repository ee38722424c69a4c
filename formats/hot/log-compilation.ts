import { type Compilation, type HotMethods, Tally, unescapeSymbol } from './tally.js';

const ATTRIBUTE =
  /\s(method|compile_kind|level|stamp|bytes|count|iicount|backedge_count)\s*=\s*(?:'([^']*)'|"([^"]*)")/g;
const ENTITIES: Readonly<Record<string, string>> = { lt: '<', gt: '>', amp: '&', apos: "'", quot: '"' };

/**
 * `-XX:+LogCompilation`. The elements are picked out one by one, because the log of a JVM that was killed or is still
 * running is not well-formed XML.
 */
export function parseLogCompilation(text: string): HotMethods | undefined {
  if (!/<hotspot_log\s|<(?:nmethod|task)\s+compile_id=/.test(text)) return undefined;
  const tally = new Tally();
  const compilations: Compilation[] = [];
  // A compiler thread's own log, which is all that a crash may leave, has tasks but no installed code.
  const elements = /<nmethod\s/.test(text) ? /<nmethod\s[^<>]*>/g : /<task\s[^<>]*>/g;
  for (const [element] of text.matchAll(elements)) {
    const attributes: Partial<Record<string, string>> = {};
    for (const [, key, single, double] of element.matchAll(ATTRIBUTE)) attributes[key] = single ?? double;
    const name = methodName(attributes.method ?? '');
    const isNativeWrapper = attributes.compile_kind === 'c2n';
    if (name === undefined || isNativeWrapper) continue;

    const heat = (numberOf(attributes.iicount ?? attributes.count) ?? 0) + (numberOf(attributes.backedge_count) ?? 0);
    if (!tally.note(name, heat)) continue;
    const seconds = numberOf(attributes.stamp);
    const millis = seconds === undefined ? undefined : Math.round(seconds * 1000);
    compilations.push({ name, millis, tier: numberOf(attributes.level), bytes: numberOf(attributes.bytes) });
  }
  return tally.result('-XX:+LogCompilation', 0, compilations);
}

/** The JVM writes its time stamps with the decimal mark of the locale. */
function numberOf(text: string | undefined): number | undefined {
  const value = Number(text?.replace(',', '.'));
  return Number.isFinite(value) ? value : undefined;
}

/** From `com.acme.Cart total (Ljava/util/List;)J`. JDK 8 writes the class with slashes. */
function methodName(attribute: string): string | undefined {
  const text = unescapeSymbol(attribute.replace(/&(#\d{1,5}|#x[\da-fA-F]{1,4}|\w+);/g, unescapeEntity));
  const open = text.lastIndexOf(' (', text.includes(';') ? text.indexOf(';') : text.length);
  const head = text.slice(0, Math.max(open, 0));
  // Spaces belong to the method, except in a class that Kotlin named after one: `CartTest$adds two$1 invoke`.
  const space = /\$\d+ \S+$/.test(head) ? head.lastIndexOf(' ') : head.indexOf(' ');
  if (space < 0) return undefined;
  return `${head.slice(0, space).replaceAll('/', '.')}.${head.slice(space + 1)}${text.slice(open + 1)}`;
}

function unescapeEntity(entity: string, name: string): string {
  if (name.startsWith('#')) return String.fromCharCode(Number(`0${name.slice(1)}`));
  return Object.hasOwn(ENTITIES, name) ? ENTITIES[name] : entity;
}
