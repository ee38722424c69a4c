import { afterAll, beforeAll, expect } from 'vitest';
import { ABSTRACT, Assembler, Flag, INTERFACE } from '../support/assembler.js';
import { type Engine, startEngine } from '../support/expectations/engine.js';
import { compile, jdkTool } from '../support/java.js';
import { scratch, writeFiles } from '../support/scratch.js';

const RUNNER = `public class Runner {
  public static void main(String[] names) throws Exception {
    for (String name : names) {
      System.out.print(name + "=");
      Class.forName(name).getMethod("test").invoke(null);
      System.out.print(" ");
    }
  }
}`;

export const INSTANCE = { access: Flag.Public };
export const DRAW = 'invokeinterface Shape.draw()V';

export const make = (type: string) => `new ${type}, dup, invokespecial ${type}.<init>()V`;

/** `Shape`, and its implementors `A` to `D`, whose `draw` prints their name. */
export function shapes() {
  const implementors = ['A', 'B', 'C', 'D'].map((name) => {
    const type = new Assembler(name, { implements: ['Shape'] }).withConstructor();
    const print = `getstatic java/lang/System.out:Ljava/io/PrintStream;, ldc #${type.string(name)}
      invokevirtual java/io/PrintStream.print(Ljava/lang/String;)V, return`;
    return type.method('draw()V', print, INSTANCE);
  });
  return [
    new Assembler('Shape', { access: INTERFACE }).method('draw()V', undefined, { access: ABSTRACT }),
    ...implementors,
  ];
}

export function writeClasses(classes: readonly Assembler[], folder = scratch()) {
  writeFiles(folder, Object.fromEntries(classes.map((type) => [`${type.name}.class`, type.bytes()])));
  return folder;
}

/**
 * A set of classes for one test file. Those with a `test` method are verified and run by the real JVM, all in one go,
 * and one daemon answers about them.
 */
export class Program {
  private readonly classes = shapes();
  private readonly runnable: string[] = [];
  private readonly printed = new Map<string, string>();
  engine!: Engine;

  constructor(flags: string[] = []) {
    beforeAll(async () => {
      const folder = writeClasses(this.classes, compile({ 'Runner.java': RUNNER }));
      const output = jdkTool('java', ['-cp', folder, 'Runner', ...this.runnable]);
      for (const [, name, text] of output.matchAll(/(\w+)=(\w*)/g)) this.printed.set(name, text);
      this.engine = await startEngine(folder, flags);
    });
    afterAll(() => this.engine?.stop());
  }

  /** Adds a class that the JVM is not asked to run, because it is only used by others or is not for this JVM. */
  add(type: Assembler) {
    this.classes.push(type);
    return type;
  }

  run(type: Assembler) {
    this.runnable.push(type.name);
    return this.add(type);
  }

  /** For each virtual call in order, the classes of its targets, as in `A|B`. `*` is any, and `-` is none. */
  async targets(name: string) {
    const targets: string[] = [];
    const ask = async (what: string, maxTargets: number) =>
      (await this.engine.client.calls([what], { algorithm: 'regular', budget: {}, maxTargets })).answers;
    for (let answer of await ask(name, 1)) {
      for (const limit of [2, 3]) if (!answer.targets) [answer] = await ask(answer.site, limit);
      const owners = answer.targets?.map(({ method }) => method.slice(0, method.lastIndexOf('.')));
      targets.push(owners ? owners.join('|') || '-' : '*');
    }
    return targets.join(' ');
  }

  /** Holds a class against what it must print on the JVM, and against the targets of the calls in its `test`. */
  async check(name: string, printed: string, targets: string) {
    expect(this.printed.get(name)).toBe(printed);
    expect(await this.targets(`${name}.test`)).toBe(targets);
  }
}
