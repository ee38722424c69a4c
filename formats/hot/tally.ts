import { tryParseName } from '../../protocol/names.js';
import { isHidden } from '../hidden-classes.js';

export interface HotMethod {
  /** A spelling that `parseName` accepts, as exact as the format allows. */
  readonly name: string;
  /** Samples, counted invocations or the highest tier. Comparable only within one file. */
  readonly heat?: number;
}

export interface Compilation {
  readonly name: string;
  /** JVM uptime. */
  readonly millis?: number;
  readonly tier?: number;
  /** The size of the bytecode, which tells overloads apart. */
  readonly bytes?: number;
}

export interface HotMethods {
  /** The format's name, for people. */
  readonly format: string;
  /** Each once: hottest first where the format has heat, else in file order. */
  readonly methods: readonly HotMethod[];
  /** In file order, with repeats. For formats without compile events, one per method. */
  readonly compilations: readonly Compilation[];
  /** Lines that are neither part of the format nor blank nor comments. */
  readonly skippedLines: number;
}

/** Gathers the methods of one file. A method's heat is the highest that it was noted with. */
export class Tally {
  private readonly heats = new Map<string, number | undefined>();

  /** Returns false, and notes nothing, for a method that no class file can have. */
  note(name: string, heat?: number): boolean {
    if (!this.heats.has(name) && (isHidden(name) || !tryParseName(name))) return false;
    const known = this.heats.get(name);
    this.heats.set(name, known === undefined ? heat : Math.max(known, heat ?? 0));
    return true;
  }

  result(format: string, skippedLines: number, compilations?: readonly Compilation[]): HotMethods {
    const methods = Array.from(this.heats, ([name, heat]): HotMethod =>
      heat === undefined ? { name } : { name, heat },
    );
    methods.sort((a, b) => (b.heat ?? 0) - (a.heat ?? 0));
    return { format, methods, compilations: compilations ?? methods.map(({ name }) => ({ name })), skippedLines };
  }
}

/** Older HotSpot versions write the characters of a name that are not ASCII as `\u00e9`. */
export function unescapeSymbol(name: string): string {
  return name.replace(/\\u([\da-f]{4})/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}
