import { isClassName } from '../../protocol/java-types.js';
import { isJdkSource } from './logged-load.js';

// Without decorators, nothing marks where a program's unfinished line ends and the name of a class begins.

const JDK_ROOT = /^(?:com\.sun|javax?|jdk|sun|org\.(?:w3c|xml|ietf))\./;
const COMMON_ROOT = /^(?:com|org|net|io|javax|jakarta|kotlinx?|scala|groovy|clojure)\./;
const MAX_NAME_LENGTH = 2000;

/** The longest end of `text` that could be the name of a class. Arrays and hidden classes give nothing. */
export function lastClassName(text: string): string | undefined {
  if (!text.includes('/') && isClassName(text)) return text;
  if (/(?:\[[BCDFIJSZ]|;|\/0x[\da-f]+|\/\d+)$/.test(text)) return undefined;
  const tail = text.slice(-MAX_NAME_LENGTH);
  for (const { index } of tail.matchAll(/(?<![A-Za-z_$\u00a1-\uffff])[A-Za-z_$\u00a1-\uffff]/g)) {
    const name = tail.slice(index);
    if (!name.includes('/') && isClassName(name)) return name;
  }
  return undefined;
}

interface Load {
  readonly name: string;
  readonly source: string;
}

/**
 * Makes a function that finds `java.util.List` in `Loadingjava.util.List`, going by the packages that each source
 * supplies elsewhere in the log. Where the evidence is thin it gives both readings, because a class too many costs
 * little and one too few is unsound.
 */
export function ungluer(loads: readonly Load[]): (load: Load) => string[] {
  const packages = new Map<string, Set<string>>();
  for (const { name, source } of loads)
    packages.set(source, (packages.get(source) ?? new Set<string>()).add(packageOf(name)));
  return ({ name, source }) => {
    const firstDot = name.indexOf('.');
    if (firstDot < 0) {
      const capital = name.search(/[A-Z$]/);
      return capital > 0 && name[capital] !== '$' ? [name, name.slice(capital)] : [name];
    }
    // A shaded package also ends in another one, so a whole first part goes only if it does not look like a package.
    const lastCut = /^[a-z][a-z\d_]*\./.test(name) ? firstDot - 1 : firstDot + 1;
    const roots = isJdkSource(source) ? JDK_ROOT : COMMON_ROOT;
    if (roots.test(name)) return [name];
    for (let cut = 1; cut <= lastCut; cut++) {
      const rest = name.slice(cut);
      const isRoot = roots.test(rest);
      const isKnown = rest.includes('.') && packages.get(source)?.has(packageOf(rest));
      if (isRoot && (isKnown || source.startsWith('jrt:/'))) return [rest];
      if (isRoot || isKnown || (cut > firstDot && !rest.includes('.'))) return [name, rest];
    }
    // The program's text may have dots of its own, as in `done.` or `wrote a.txt`.
    for (let cut = lastCut + 1, end = name.lastIndexOf('.'); cut < end; cut++) {
      const rest = name.slice(cut);
      const isJdkRoot = roots === JDK_ROOT && roots.test(rest);
      const isKnown = packages.get(source)?.has(packageOf(rest));
      if (isKnown && isJdkRoot) return [rest];
      if (isKnown || isJdkRoot) return [name, rest];
    }
    return [name];
  };
}

function packageOf(name: string): string {
  return name.slice(0, name.lastIndexOf('.') + 1);
}
