import { expect, test } from 'vitest';
import { serve, UNLIMITED } from '../support/daemon.js';
import { compile, jdkTool } from '../support/java.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { at } from './marks.js';

// Random methods with few line ends, in which all calls, reads and allocations look alike. `see` prints which object
// its argument was, and that must be among those that the argument's expression is said to evaluate to.

const RUNS = Number(process.env.DEVIRT_RUNS ?? 12);

class Writer {
  count = 0;
  readonly seen: number[] = [];

  constructor(private state: number) {}

  pick(below: number) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return (this.state >>> 8) % below;
  }

  one<T>(...choices: (() => T)[]) {
    return choices[this.pick(choices.length)]();
  }

  condition(): string {
    const plain = ['coin()', 'coin()', 'coin()', 'ON', '!ON', 'ONE > 0', 'ONE > 1', 'coin() && !ON', 'ON || coin()'];
    return plain[this.pick(plain.length)];
  }

  expression(depth: number, isInner = false): string {
    const inner = () => this.expression(depth - 1, isInner);
    const leaves = [() => `new Box(${++this.count})`, () => 'a', () => 'b', () => (isInner ? 'b' : 'v')];
    if (depth <= 0) return this.one(...leaves);
    const see = () => {
      const id = ++this.count;
      this.seen.push(id);
      return `see(${id}, /*<${id}*/(${inner()}))`;
    };
    return this.one(
      ...leaves,
      see,
      see,
      see,
      () => `(${inner()}).next`,
      () => `(${inner()}).next()`,
      () => `new Box(${++this.count}).with(${inner()})`,
      () => `(${this.condition()} ? ${inner()} : ${inner()})`,
      () => `((Box) (Object) ${inner()})`,
      () => `new Box[] {${inner()}, ${inner()}}[coin() ? 0 : 1]`,
      () => `((${inner()}).next = ${inner()})`,
      () => `((Maker) () -> ${this.expression(depth - 1, true)}).make()`,
      () => `new Maker() { public Box make() { return ${this.expression(depth - 1, true)}; } }.make()`,
    );
  }

  statement(depth: number): string {
    const [value, body] = [
      () => this.expression(3),
      () => `{ ${this.statement(depth - 1)} ${this.statement(depth - 1)} }`,
    ];
    const end = this.pick(3) === 0 ? '\n' : '';
    if (depth <= 0) return `v = ${value()};${end}`;
    return (
      this.one(
        () => `v = ${value()};`,
        () => `if (${this.condition()}) ${body()} else ${body()}`,
        () => `if (${this.condition()}) { v = ${value()}; if (${this.condition()}) return; }`,
        () => `for (v = ${value()}; ${value()} != null && coin(); v = ${value()}) ${body()}`,
        () => `for (; coin(); v = ${value()}) { v = ${value()}; if (${this.condition()}) break; }`,
        () => `do ${body()} while (${value()} != null && coin());`,
        () => `try { if (coin()) return; ${body()} } catch (Error e${++this.count}) ${body()} finally ${body()}`,
        () => `for (Box e${++this.count} : new Box[] {${value()}}) ${body()}`,
      ) + end
    );
  }
}

function program(writer: Writer) {
  const methods = Array.from({ length: RUNS }, (_, method) => {
    const start = `Box a = new Box(${++writer.count}), b = new Box(${++writer.count}), v = a;`;
    return `static void m${method}() { ${start}\n${writer.statement(2)} ${writer.statement(2)} }`;
  });
  return `public class Random {
    static final boolean ON = true;
    static final int ONE = 1;
    static long state = 1;
    static final java.util.Set<String> printed = new java.util.HashSet<>();
    interface Maker { Box make(); }
    static class Box {
      final int id;
      private Box next = this;
      Box(int id) { this.id = id; }
      private Box next() { return next; }
      Box with(Box other) { next = other; return this; }
    }
    static boolean coin() { return (state = state * 6364136223846793005L + 1) < 0; }
    static Box see(int id, Box box) { if (printed.add(id + " " + box.id)) System.out.println(id + " " + box.id); return box; }
    ${methods.join('\n')}
    public static void main(String[] arguments) {
      for (int round = 0; round < 40; round++) { ${methods.map((_, method) => `m${method}();`).join(' ')} }
    }
  }`;
}

test.each(['17', '8'])('what an expression evaluated to is in its answer, for Java %s', async (release) => {
  const source = program(new Writer(Number(process.env.DEVIRT_SEED ?? release)));
  const classes = compile({ 'Random.java': source }, ['--release', release, '-nowarn']);
  const sources = scratch();
  writeFiles(sources, { 'Random.java': source });
  const observed = new Map<string, string[]>();
  for (const line of jdkTool('java', ['-cp', classes, 'Random']).trim().split('\n')) {
    const [id, box] = line.split(' ');
    observed.set(id, [...(observed.get(id) ?? []), box]);
  }
  const client = await (await serve(classes, ['--source-path', sources])).connect();
  let exact = 0;
  for (const [id, boxes] of observed) {
    const name = at('Random.java', source, `/*<${id}*/`);
    const { objects = [] } = await client.pointsTo(name, { ...UNLIMITED, algorithm: 'regular' });
    const { quotes } = await client.quote(objects.flatMap(({ allocation }) => allocation ?? []));
    // An allocation that is in doubt has no text, but then its line has that of each that it may be.
    const texts = quotes.map(({ text, line }) => text ?? line);
    const lacking = boxes.filter((box) => !texts.some((text) => text.includes(`new Box(${box})`)));
    expect({ name, lacking }).toEqual({ name, lacking: [] });
    if (quotes.length === 1 && quotes[0].text) exact++;
  }
  expect(observed.size).toBeGreaterThan(3 * RUNS);
  expect(exact).toBeGreaterThan(observed.size / 8);
});
