// A Java program whose queries are as bad as we could make them. Each has one target, so no search can end early.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../folders.js';
import { start } from '../processes.js';

/** The calls that are asked about, in each shape. */
const SITES = 300;
const WIDTH = 10_000;
/** Generated members go into classes of this many. */
const PER_CLASS = 250;

const times = (count: number, line: (at: number) => string): string =>
  Array.from({ length: count }, (_, at) => line(at)).join('\n');

/** Classes `NAME0`, `NAME1` and so on, with `WIDTH` members between them. */
function scattered(name: string, member: (at: number) => string): string {
  const members = (part: number): string => times(PER_CLASS, (at) => member(part * PER_CLASS + at));
  return times(WIDTH / PER_CLASS, (part) => `class ${name}${part} {\n${members(part)}\n}`);
}

const ownerOf = (name: string, at: number): string => `${name}${Math.floor(at / PER_CLASS)}`;

/** A class whose methods each make one of the calls. */
function asking(name: string, receiver: (at: number) => string): string {
  return `class ${name} {\n${times(SITES, (at) => `static void ask${at}() { ${receiver(at)}.run(); }`)}\n}`;
}

/** By the name of the class that has the calls. */
const SHAPES: Readonly<Record<string, string>> = {
  // A method with 10,000 callers.
  Callers: `
    class Callers { static void take(Task task) { ${times(SITES, () => 'task.run();')} } }
    ${scattered('Caller', (at) => `static void call${at}() { Callers.take(new Wanted()); }`)}`,
  // A field with 10,000 stores, whose bases refinement has to trace.
  Stores: `
    class Box { Task task; static Box shared = new Box(); }
    ${asking('Stores', () => 'Box.shared.task')}
    class Spoiler { static void store() { new Box().task = new Other(); } }
    ${scattered('Store', (at) => `static void store${at}() { new Box().task = new Wanted(); }`)}`,
  // A chain of 10,000 calls.
  Chain: `
    ${asking('Chain', (at) => `${ownerOf('Link', at)}.get${at}()`)}
    ${scattered('Link', (at) => {
      const next = at + 1 < WIDTH ? `${ownerOf('Link', at + 1)}.get${at + 1}()` : 'new Wanted()';
      return `static Task get${at}() { return ${next}; }`;
    })}`,
  // A call with a cone of 5,000 classes, each with a target of its own.
  Cone: `
    abstract class Maker { abstract Task make(); static Maker any; }
    ${asking('Cone', () => 'Maker.any.make()')}
    ${times(WIDTH / 2, (at) => `class Maker${at} extends Maker { static { any = new Maker${at}(); } Task make() { return new Wanted(); } }`)}`,
  // Methods near the JVM's limit of 64 KB, each in a class that the search is the first to read.
  Huge: `
    ${asking('Huge', (at) => `Giant${at % 30}.pick(${at})`)}
    ${times(30, (giant) => {
      const choices = times(3500, (at) => `if (n == ${at}) task = new Wanted();`);
      return `class Giant${giant} { static Task pick(int n) { Task task = null;\n${choices}\nreturn task; } }`;
    })}`,
  // A load whose base goes round a cycle of 10,000 fields, with a store at each.
  Cycle: `
    class Node { Task task; }
    ${asking('Cycle', (at) => `${ownerOf('Ring', at)}.node${at}.task`)}
    class Intruder { static void store() { new Node().task = new Other(); } }
    ${scattered('Ring', (at) => {
      const next = `${ownerOf('Ring', (at + 1) % WIDTH)}.node${(at + 1) % WIDTH}`;
      return `static Node node${at}; static void turn${at}() { node${at} = new Node(); node${at}.task = new Wanted(); ${next} = node${at}; }`;
    })}`,
};

const COMMON = `
  interface Task { void run(); }
  class Wanted implements Task { public void run() {} }
  class Other implements Task { public void run() {} }`;

/** The classes that have the calls. */
export const WORST_CLASSES = Object.keys(SHAPES).map((name) => `worst.${name}`);

/** Compiles the program, and returns its jar. */
export async function buildWorstCases(jdk: string): Promise<string> {
  const folder = scratchFolder();
  const [source, classes, jar] = ['Worst.java', 'classes', 'worst.jar'].map((name) => join(folder, name));
  writeFileSync(source, ['package worst;', COMMON, ...Object.values(SHAPES)].join('\n'));
  mkdirSync(classes);
  const limits = { limitSeconds: 300 };
  await start(join(jdk, 'bin/javac'), ['-J-XX:TieredStopAtLevel=1', '-d', classes, source], limits).ended;
  await start(join(jdk, 'bin/jar'), ['cf', jar, '-C', classes, '.'], limits).ended;
  return jar;
}
