import type { Random } from '../support/random-programs.js';

const CLASSES = ['N', 'A', 'B', 'C'];
const LOCALS = ['a', 'b', 'c', 'd'];
const METHODS = 4;

/** A call of `hit` on a local, which writes down the object. Each has a line of its own. */
export interface Probe {
  readonly line: number;
  readonly local: string;
}

/**
 * A random Java program with branches, loops, recursion, exceptions, type tests and clones, and now and then a second
 * thread or a class initialiser. Each probe and allocation is told its own line.
 */
export class RandomJava {
  readonly probes: Probe[] = [];
  private readonly lines: string[] = [];

  constructor(
    private readonly random: Random,
    readonly name: string,
    private readonly hasIntruders = random.chance(0.3),
  ) {
    this.emit(`public class ${name} {`, 'static N s, t, u;', 'static final N K = new A(3, null);');
    this.emit('static class N implements Cloneable { N f, g; final N once; int id = ++Log.objects, line;');
    this.emit('N(int line, N once) { this.line = line; this.once = once; }');
    this.emit('N copy() throws Exception { N copy = (N) super.clone(); copy.id = ++Log.objects; return copy; }');
    this.emit('void hit(int probe, int activation) { Log.hit(probe, activation, id, line, 0); }');
    this.emit('N touch(N x) { f = x; return g; } }');
    const touches = ['g = x; return this;', 's = x; return f;', 'return x;'];
    ['A extends N', 'B extends N', 'C extends A'].forEach((header, at) => {
      this.emit(`static class ${header} { ${header[0]}(int line, N once) { super(line, once); }`);
      this.emit(`void hit(int probe, int activation) { Log.hit(probe, activation, id, line, ${at + 1}); }`);
      this.emit(`N touch(N x) { ${random.pick(touches)} } }`);
    });
    if (this.hasIntruders) {
      this.emit(`static class Late { static int x; static { ${this.intrusion()} } }`);
      this.emit(`static class Other extends Thread { public void run() { ${this.intrusion()} } }`);
    }
    for (let index = 0; index < METHODS; index++) {
      this.emit(`static N m${index}(N a, N b) throws Exception {`);
      this.emit(`N c = ${random.chance(0.3) ? 'null' : this.allocation('a')};`);
      this.emit(`N d = ${random.chance(0.3) ? 'b' : this.allocation('b')};`);
      this.body(2 + random.below(5));
      this.emit(`return ${this.value()}; }`);
    }
    this.emit('public static void main(String[] args) throws Exception {');
    for (const local of LOCALS) this.emit(`N ${local} = ${this.allocation('K')};`);
    // Most runs would otherwise see little but null, and end before they have been in every method.
    for (const place of ['s', 't', 'u', 'a.f', 'b.f', 'b.g', 'c.f'])
      if (random.chance(0.7)) this.emit(`${place} = ${this.allocation()};`);
    this.body(8, (left) => {
      const call = `m${left % METHODS}(${this.local()}, ${this.allocation()})`;
      if (left <= METHODS || random.chance(0.3)) this.emit(`try { ${call}; } catch (RuntimeException e) {}`);
    });
    this.emit('} }');
  }

  get source() {
    return this.lines.join('\n');
  }

  static typeName(index: number) {
    return CLASSES[index];
  }

  private emit(...lines: string[]) {
    this.lines.push(...lines);
  }

  private intrusion() {
    const { random } = this;
    const target = random.pick(['s', 't', 'if (s != null) s.f', 'if (t != null) t.g']);
    return `${target} = new ${random.pick(CLASSES)}(${this.lines.length + 1}, null);`;
  }

  private body(length: number, between?: (left: number) => void) {
    this.emit('int activation = ++Log.activations;');
    for (let left = length; left > 0; left--) {
      between?.(left);
      if (this.random.chance(0.25)) this.guarded(1);
      else this.statement(0);
    }
  }

  private local() {
    return this.random.pick(LOCALS);
  }

  private allocation(once = this.local()) {
    return `new ${this.random.pick(CLASSES)}(${this.lines.length + 1}, ${once})`;
  }

  private value(): string {
    const roll = this.random.next();
    if (roll < 0.45) return this.local();
    return roll < 0.85 ? this.allocation() : this.random.pick(['null', 's', 't', 'K']);
  }

  private block(depth: number) {
    for (let left = 1 + this.random.below(3); left > 0; left--) this.statement(depth + 1);
  }

  private guarded(depth: number) {
    this.emit('try {');
    this.block(depth);
    this.emit(this.random.chance(0.8) ? '} catch (RuntimeException e' + depth + ') {' : '} finally {');
    if (this.random.chance(0.5)) this.statement(depth + 2);
    this.emit('}');
  }

  private probe(local: string) {
    const line = this.lines.length + 1;
    this.probes.push({ line, local });
    this.emit(`if (${local} != null) ${local}.hit(${line}, activation);`);
  }

  private statement(depth: number) {
    const { random } = this;
    const [x, y] = [this.local(), this.local()];
    const field = random.pick(['f', 'f', 'g']);
    const global = random.pick(['s', 's', 't', 'u']);
    const assign = (value: string, guard = '') => {
      this.emit(`${guard}${x} = ${value};`);
      if (random.chance(0.7)) this.probe(x);
      if (random.chance(0.2)) this.emit(`if (${x} == null) ${x} = ${this.allocation()};`);
    };
    const ifAny = random.chance(0.9) ? `if (${y} != null) ` : '';
    const simple = [
      () => this.probe(x),
      () => assign(this.value()),
      () => assign(this.value()),
      () => assign(global),
      () => assign(global),
      () => assign(`${y}.${field}`, ifAny),
      () => assign(`${y}.${field}`, ifAny),
      () => assign(`${y}.once`, ifAny),
      () => assign(`Log.flip() ? ${y} : null`),
      () => assign(`${y}.copy()`, ifAny),
      () => assign(`${y}.touch(${this.value()})`, ifAny),
      () => assign(`${y} instanceof ${random.pick(['A', 'B', 'C'])} ? ${y} : ${this.value()}`),
      () => assign(`m${random.below(METHODS)}(${y}, ${this.value()})`, 'if (Log.fuel-- > 0) '),
      () => this.emit(`if (Log.fuel-- > 0) m${random.below(METHODS)}(${x}, ${y}); else ${global} = ${this.value()};`),
      () => this.emit(`${global} = ${this.value()};`),
      () => this.emit(`${global} = ${this.value()};`),
      () => this.emit(`${ifAny}${y}.${field} = ${this.value()};`),
      () => this.emit(`${ifAny}${y}.${field} = ${this.value()};`),
      () => this.emit('if (Log.flip() && Log.flip()) throw new RuntimeException();'),
      () => {
        const place = random.chance(0.5) ? global : `${y}.${field}`;
        const guard = place === global ? '' : ifAny;
        this.emit(`${guard}${place} = ${this.value()};`);
        if (random.chance(0.7)) this.statement(depth + 1);
        assign(place, guard);
      },
    ];
    const intrude = () =>
      this.emit(random.pick(['Late.x++;', '{ Thread other = new Other(); other.start(); other.join(); }']));
    const branch = (condition: string) => {
      this.emit(`if (${condition}) {`);
      if (random.chance(0.5)) this.probe(this.local());
      this.block(depth);
      this.emit('} else {');
      this.probe(x);
      this.probe(y);
      if (random.chance(0.5)) this.block(depth);
      this.emit('}');
    };
    const loop = () => {
      const isTestedFirst = random.chance(0.7);
      this.emit(isTestedFirst ? `for (int i${depth} = 0; i${depth} < 3; i${depth}++) {` : 'do {');
      this.block(depth);
      this.block(depth);
      this.emit(isTestedFirst ? '}' : '} while (Log.flip());');
    };
    const nested = [
      () => branch('Log.flip()'),
      () => branch(`${random.pick(['', '!'])}(${x} instanceof ${random.pick(['A', 'B', 'C'])})`),
      () => branch(`${x} instanceof A ${random.pick(['&&', '||'])} ${y} instanceof ${random.pick(['B', 'C'])}`),
      () => {
        this.emit(`${x} = Log.flip() ? ${y} : ${random.pick(['null', 'null', this.value()])};`);
        branch(`${x} instanceof ${random.pick(CLASSES)}`);
      },
      loop,
      loop,
      () => this.guarded(depth + 1),
    ];
    random.pick([...simple, ...(depth < 3 ? nested : []), ...(this.hasIntruders ? [intrude, intrude] : [])])();
  }
}

/** It keeps no reference, so a probe changes nothing that an analysis could see. */
export const LOG = `
public class Log {
  public static int objects, activations, fuel = 12, length;
  public static long state;
  public static int[] hits = new int[1 << 16];
  static boolean flip() { state = state * 6364136223846793005L + 1442695040888963407L; return state < 0; }
  static void hit(int probe, int activation, int object, int line, int type) {
    if (length + 5 > hits.length) return;
    hits[length++] = probe; hits[length++] = activation; hits[length++] = object; hits[length++] = line; hits[length++] = type;
  }
}`;

/** Runs each program several times, each time with classes of its own, and prints a line of hits for each run. */
export const DRIVER = `
import java.net.*;
public class Driver {
  public static void main(String[] args) throws Exception {
    URL[] path = { Driver.class.getProtectionDomain().getCodeSource().getLocation() };
    for (String name : args) for (int run = 0; run < 6; run++) try (URLClassLoader loader = new URLClassLoader(path, null)) {
      Class<?> log = loader.loadClass("Log");
      log.getField("state").setLong(null, run * 7919L + 1);
      try {
        loader.loadClass(name).getMethod("main", String[].class).invoke(null, (Object) null);
      } catch (java.lang.reflect.InvocationTargetException ended) {
        if (!(ended.getCause() instanceof RuntimeException)) throw ended;
      }
      int[] hits = java.util.Arrays.copyOf((int[]) log.getField("hits").get(null), log.getField("length").getInt(null));
      System.out.println("[\\"" + name + "\\"," + java.util.Arrays.toString(hits) + "]");
    }
  }
}`;
