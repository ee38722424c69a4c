import { isClassName } from '../../protocol/java-types.js';
import { isJdkSource } from './logged-load.js';

// Without decorators, nothing marks where a program's unfinished line ends and the name of a class begins.

const JDK_ROOT = /(?:com\.sun|javax?|jdk|sun)\./;
const COMMON_ROOT = /(?:com|org|net|io|javax?|jakarta|kotlinx?|scala|groovy|clojure)\.$/;
const MAX_NAME_LENGTH = 2000;

/** The longest end of `text` that could be the name of a class. Arrays and hidden classes give nothing. */
export function lastClassName(text: string): string | undefined {
  if (/(?:\[[BCDFIJSZ]|;|\/0x[\da-f]+|\/\d+)$/.test(text)) return undefined;
  const tail = text.slice(-MAX_NAME_LENGTH);
  for (const { index } of tail.matchAll(/(?<![A-Za-z_$\u00a1-\uffff])[A-Za-z_$\u00a1-\uffff]/g)) {
    const name = tail.slice(index);
    if (!name.includes('/') && isClassName(name)) return name;
  }
  return undefined;
}

/**
 * Makes a function that finds `java.util.List` in `Loadingjava.util.List`, going by the packages of all the `names` in
 * the log. Where the evidence is thin it gives both readings: a class too many costs little, and one too few is unsound.
 */
export function ungluer(names: readonly string[]): (name: string, source: string) => string[] {
  const packages = new Set(names.map(packageOf));
  return (name, source) => {
    const jdkRoot = source.startsWith('jrt:/') && !name.startsWith('org.') ? name.search(JDK_ROOT) : -1;
    const firstDot = name.indexOf('.');
    if (firstDot < 0) return [name];
    // A shaded package ends in another one too, so only a first part that no package would have is dropped whole.
    const lastCut = /^[a-z][a-z\d_]*\./.test(name) ? firstDot - 1 : firstDot + 1;
    if (jdkRoot >= 0 && jdkRoot <= lastCut) return [name.slice(jdkRoot)];

    for (let cut = 1; cut <= lastCut; cut++) {
      const rest = name.slice(cut);
      const known = packageOf(rest);
      if (known !== '' && packages.has(known)) return known.includes('.') ? [rest] : [name, rest];
    }
    const root = name.slice(0, firstDot + 1).search(isJdkSource(source) ? JDK_ROOT : COMMON_ROOT);
    return root > 0 ? [name, name.slice(root)] : [name];
  };
}

function packageOf(name: string): string {
  return name.slice(0, Math.max(name.lastIndexOf('.'), 0));
}
