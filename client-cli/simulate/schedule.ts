import type { ClassLoad } from '../../formats/class-load-log.js';
import type { Compilation, HotMethods } from '../../formats/hot-methods.js';
import { parseName } from '../../protocol/names.js';

export interface Step {
  readonly kind: 'load' | 'compile';
  /** A class with dots, or a name from the hot-method list. */
  readonly name: string;
  /** On the schedule's clock. */
  readonly at: number;
}

export interface Schedule {
  /** Milliseconds of the JVM's uptime, or the number of classes loaded so far. */
  readonly clock: 'uptime' | 'loads';
  readonly steps: readonly Step[];
}

/** The two logs of one JVM round their stamps apart, and count from slightly different starts. */
const CLOCK_SLACK_MILLIS = 10;
/** No JVM compiles a method before its class is loaded. Logs that say so more often than this are of two runs. */
const MAX_EARLY_SHARE = 0.05;

/** Puts loads and compilations in one order. Loads keep theirs, and no method is compiled before its class is there. */
export function scheduleOf(loads: readonly ClassLoad[], hot: HotMethods, top?: number): Schedule {
  const classes = loads.map(({ name }) => name.replaceAll('/', '.'));
  const lastLoadFor = loadFinder(classes);
  const wanted = new Set(hot.methods.slice(0, top).map(({ name }) => name));
  const compilations = hot.compilations.filter(({ name }) => wanted.has(name));
  const needs = compilations.map(({ name }) => lastLoadFor(name));

  const stamps = sharedStamps(loads, compilations, needs);
  const loadTimes = stamps?.loads ?? classes.map((_, index) => index + 1);
  const compileTimes =
    stamps?.compilations ??
    compilations.map((_, index) => Math.ceil(((index + 1) * loads.length) / (needs.length + 1)));
  const steps = [
    ...classes.map((name, index): Step => ({ kind: 'load', name, at: loadTimes[index] })),
    ...compilations.map(({ name }, index): Step => {
      return { kind: 'compile', name, at: Math.max(compileTimes[index], loadTimes[needs[index]] ?? 0) };
    }),
  ];
  // The sort is stable, so of a load and a compilation at one time, the load comes first.
  return { clock: stamps ? 'uptime' : 'loads', steps: steps.sort((a, b) => a.at - b.at) };
}

function sharedStamps(
  loads: readonly ClassLoad[],
  compilations: readonly Compilation[],
  needs: readonly number[],
): { loads: number[]; compilations: number[] } | undefined {
  const [loadTimes, compileTimes] = [stampsOf(loads), stampsOf(compilations)];
  if (!loadTimes || !compileTimes) return undefined;
  const early = compileTimes.filter((at, index) => at + CLOCK_SLACK_MILLIS < (loadTimes[needs[index]] ?? 0));
  return early.length > MAX_EARLY_SHARE * needs.length ? undefined : { loads: loadTimes, compilations: compileTimes };
}

/** Threads write their lines a little out of turn, and some lines lack a stamp. Time is made to stand still there. */
function stampsOf(entries: readonly { readonly millis?: number }[]): number[] | undefined {
  if (entries.filter(({ millis }) => millis !== undefined).length * 2 <= entries.length) return undefined;
  let now = 0;
  return entries.map(({ millis = 0 }) => (now = Math.max(now, millis)));
}

/** Returns a look-up of the position of the last class that a name can mean, which is -1 if there is none. */
function loadFinder(classes: readonly string[]): (name: string) => number {
  const exact = new Map(classes.map((name, index) => [name, index]));
  // A name may leave out the package, and may spell a nested class with a dot.
  const spelt = (name: string): string => `.${name.replaceAll('$', '.')}`;
  const spellings = classes.map(spelt);
  const lastEndingIn = (name: string): number => {
    const end = spelt(name);
    return spellings.findLastIndex((other) => other.endsWith(end));
  };
  return (text) => {
    const name = parseName(text);
    if (name.kind === 'line') return lastEndingIn(name.file.replace(/^.*\/|\.\w+$/g, ''));
    const { path, member, wildcard } = name.methods;
    if (wildcard) {
      const part = path === '' ? '' : `${spelt(path)}.`;
      return spellings.findLastIndex((other) => `${other}.`.includes(part));
    }
    const owner = path.slice(0, Math.max(0, path.lastIndexOf('.')));
    if (member) return exact.get(owner) ?? lastEndingIn(owner);
    return exact.get(path) ?? Math.max(lastEndingIn(path), exact.get(owner) ?? lastEndingIn(owner));
  };
}
