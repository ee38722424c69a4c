import { readdirSync, readFileSync, readlinkSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { connect } from '../../client-cli/client.js';
import { RELATIONS } from '../../daemon/exhaustive/relations.js';
import { devirt, devirtJson } from '../support/cli.js';
import { clingo } from '../support/clingo.js';
import { compile } from '../support/java.js';
import { scratch } from '../support/scratch.js';

const SHAPES = `
interface Shape { void draw(); }
class Circle implements Shape { public void draw() {} }
class Square implements Shape { public void draw() {} }
class Box { Shape shape; }
class Registry {
  static Shape fallback = new Square();
}
class Unused {
  static Shape never = new Circle();
  static void idle() { never.draw(); }
}
class App {
  public static void main(String[] args) {
    apart();
    Shape either = args.length > 0 ? new Circle() : Registry.fallback;
    either.draw();
    Circle risky = (Circle) either;
    Shape square = Registry.fallback;
    Square safe = (Square) square;
  }
  static void apart() {
    Box first = new Box(), second = new Box();
    first.shape = new Circle();
    second.shape = new Square();
    first.shape.draw();
  }
}`;

const GIFT = 'class Gift { static void wrap() { Unused.never = new Square(); } }';

let classes: string;
let world: string[];

beforeAll(() => {
  classes = compile({ 'App.java': SHAPES });
  world = ['-cp', classes, '--jdk', 'none'];
});

describe('the query commands', () => {
  test('keep the fields of two objects apart with andersen, whatever the budget, and give no guard', async () => {
    const [call] = await devirtJson(['calls', ...world, 'App.apart', '--algorithm', 'andersen', '--budget', '1steps']);
    expect(call).toMatchObject({ verdict: 'monomorphic', targets: [{ method: 'Circle.draw()V' }], proof: 'andersen' });
    expect(call).not.toHaveProperty('guard');
  });

  test('merge them with andersen-fb', async () => {
    const options = ['--algorithm', 'andersen-fb', '--call-graph', 'hierarchy', '--max-targets', '2'];
    const [call] = await devirtJson(['calls', ...world, 'App.apart', ...options]);
    expect(call).toMatchObject({
      verdict: 'polymorphic',
      targets: [{ method: 'Circle.draw()V' }, { method: 'Square.draw()V' }],
    });
  });

  test('answer about variables', async () => {
    const ask = async (...words: string[]) => (await devirtJson([...words, ...world, '--algorithm', 'andersen']))[0];
    expect(await ask('alias', 'App.apart#first', 'App.apart#second')).toMatchObject({ verdict: 'no-alias' });
    expect(await ask('alias', 'App.main#either', 'App.main#square')).toMatchObject({ verdict: 'may-alias' });
    expect(await ask('points-to', 'App.main#either')).toMatchObject({
      objects: [{ type: 'Circle' }, { type: 'Square' }],
    });
  });

  test('know that the callee of a modelled call runs, and with what', async () => {
    const library = compile(
      {
        'Arrays.java': `package java.util;
        public class Arrays {
          public static Object[] copyOf(Object[] original, int length) { original.hashCode(); return null; }
          static void grow() { Object[] own = new Object[1]; copyOf(own, 2); }
        }`,
      },
      ['--release', '8'],
    );
    const options = ['-cp', library, '--jdk', 'none', '--algorithm', 'andersen'];
    expect(await devirtJson(['calls', 'Arrays.copyOf', ...options])).toMatchObject([{ verdict: 'monomorphic' }]);
    const pair = await devirtJson(['alias', 'Arrays.grow#own', 'Arrays.copyOf#original', ...options]);
    expect(pair).toMatchObject([{ verdict: 'may-alias' }]);
  });

  test('do not prove a call whose receiver may be of a missing class', async () => {
    const partial = compile({
      'Use.java': `
        interface Shape { void draw(); }
        class Circle implements Shape { public void draw() {} }
        class Gone implements Shape { public void draw() {} }
        class Use {
          static void made(boolean round) { Shape shape = round ? new Circle() : new Gone(); shape.draw(); }
          static native Object find();
          static void cast() { Object found = (Gone) find(); found.toString(); }
          static void known() { Shape shape = new Circle(); shape.draw(); }
        }`,
    });
    rmSync(join(partial, 'Gone.class'));
    const answers = await devirtJson(['calls', '-cp', partial, '--jdk', 'none', 'Use', '--algorithm', 'andersen']);
    const verdicts = Object.fromEntries(answers.map(({ site, verdict }) => [site.split('(')[0], verdict]));
    expect(verdicts).toMatchObject({ 'Use.made': 'unknown', 'Use.cast': 'unknown', 'Use.known': 'monomorphic' });
  });
});

describe('contexts', () => {
  let boxes: string[];
  beforeAll(() => {
    const source = `
      interface Shape { void draw(); }
      class Circle implements Shape { public void draw() {} }
      class Square implements Shape { public void draw() {} }
      class Shelf {
        Shape[] shapes = new Shape[1];
        void put(Shape shape) { shapes[0] = shape; }
        Shape take() { return shapes[0]; }
      }
      class Room {
        public static void main(String[] args) {
          Shelf round = new Shelf(), angular = new Shelf();
          round.put(new Circle());
          angular.put(new Square());
          round.take().draw();
        }
      }`;
    boxes = ['-cp', compile({ 'Room.java': source }), '--jdk', 'none', '--algorithm', '2obj'];
  });

  test('prove a call, and keep an edge out of the call graph', async () => {
    const answers = await devirtJson(['calls', 'Room', ...boxes, '--select', 'conch']);
    expect(answers.at(-1)).toMatchObject({ targets: [{ method: 'Circle.draw()V' }], proof: '2obj' });
    const { stdout } = await devirt(['export', ...boxes, '--select', 'turner', '--format', 'dot']);
    expect([stdout.includes('-> "Circle.draw()V"'), stdout.includes('-> "Square.draw()V"')]).toEqual([true, false]);
  });

  test('are counted by analyze, with the pre-analyses in one order', async () => {
    const [metrics] = await devirtJson(['analyze', ...boxes, '--select', 'conch', '--select', 'turner']);
    expect(metrics).toMatchObject({ select: ['turner', 'conch'], heap: 'merged', polymorphicCalls: 0 });
    expect(metrics.methodContexts).toBeGreaterThan(metrics.reachableMethods);
    expect(metrics.selectionMillis).toBeLessThanOrEqual(metrics.millis);
  });
});

describe('analyze', () => {
  test('counts calls and casts', async () => {
    const [metrics] = await devirtJson(['analyze', ...world]);
    expect(metrics).toMatchObject({ virtualCalls: 3, polymorphicCalls: 1, casts: 2, castsThatMayFail: 1 });
    expect(metrics.reachableMethods).toBe(metrics.methods);
    const { stdout } = await devirt(['analyze', ...world, '--algorithm', 'andersen-fb', '--main', 'App']);
    expect(stdout).toMatch(/polymorphic calls +2 +of 2\n/);
  });

  test.each([
    [['analyze', '--main', 'Nowhere'], 2, 'Nowhere is not loaded'],
    [['analyze', '--main', 'Box'], 2, 'Box has no main method'],
    [['analyze', '--memory-limit', '1m'], 1, 'memory limit of 1 MiB'],
    [['calls', 'App', '--call-graph', 'hierarchy'], 2, 'whole-program'],
    [['calls', 'App', '--select', 'conch'], 2, 'not for auto'],
    [['analyze', '--algorithm', '2obj', '--select', 'p3ctx'], 2, 'p3ctx selects contexts for 1cfa, 2cfa'],
    [['analyze', '--algorithm', '2obj', '--select', 'zipper'], 2, 'turner, conch, p3ctx'],
    [['analyze', '--algorithm', '1cfa', '--call-graph', 'hierarchy'], 2, 'on the fly'],
    [['analyze', '--algorithm', '3obj', '--memory-limit', '1m'], 1, '--select'],
    [['export', '--algorithm', '2obj'], 2, 'json or dot'],
    [['export', '--format', 'tsv'], 2, '--output'],
    [['export', '--main', 'App'], 2, 'json or dot'],
  ])('%j fails', async (words, status, message) => {
    expect(await devirt([...words, ...world])).toEqual({
      status,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });
});

describe('export', () => {
  test('writes the call graph from a main class, with the initialisers that it runs', async () => {
    const entries = await devirtJson(['export', ...world, '--main', 'App']);
    const callers = new Set(entries.map(({ caller }) => caller));
    expect([callers.has('Registry.<clinit>()V'), callers.has('Unused.<clinit>()V')]).toEqual([true, false]);
    expect(entries.filter(({ kind }) => kind === 'virtual').map(({ targets }) => targets.length)).toEqual([1, 2]);
    const { stdout } = await devirt(['export', ...world, '--format', 'dot']);
    expect(stdout).toContain('"App.apart()V" -> "Circle.draw()V";');
    expect(stdout).not.toContain('"App.apart()V" -> "Square.draw()V";');
  });

  test('writes facts and rules that clingo runs, and the same facts as TSV', async () => {
    const [rules, facts] = [await devirt(['export', '--format', 'rules']), await devirt(['export', ...world])];
    const result = await clingo(rules.stdout + facts.stdout);
    const edges = result.Call[0].Witnesses[0].Value.filter((atom) => /^edge\("App\.apart.*draw/.test(atom));
    expect(edges).toEqual([expect.stringContaining('"Circle.draw()V"')]);

    const folder = join(scratch(), 'facts');
    await devirt(['export', ...world, '--format', 'tsv', '-o', folder]);
    expect(readdirSync(folder).sort()).toEqual(
      Object.keys(RELATIONS)
        .map((relation) => `${relation}.facts`)
        .sort(),
    );
    const rows = Object.keys(RELATIONS).flatMap((relation) => {
      const lines = readFileSync(join(folder, `${relation}.facts`), 'utf8')
        .split('\n')
        .slice(0, -1);
      return lines.map((line) => `${relation}(${line.replaceAll('\t', ',')}).`);
    });
    const atoms = facts.stdout.split('\n').filter((line) => /^[a-z]/.test(line));
    expect(rows.sort()).toEqual(atoms.map((atom) => atom.replaceAll('"', '')).sort());
  });

  test('writes through a link, and keeps the link', async () => {
    const [file, link] = [join(scratch(), 'calls.json'), join(scratch(), 'link')];
    writeFileSync(file, '');
    symlinkSync(file, link);
    await devirt(['export', ...world, '--json', '-o', link]);
    expect(readlinkSync(link)).toBe(file);
    expect(readFileSync(file, 'utf8')).toContain('"caller"');
  });

  test('leaves no file behind when it fails', async () => {
    const folder = scratch();
    const { status } = await devirt(['export', ...world, '--json', '--main', 'Box', '-o', join(folder, 'calls.json')]);
    expect([status, readdirSync(folder)]).toEqual([2, []]);
  });
});

test('a daemon keeps a solution for its revision, outlives a failed analysis, and analyses again after a load', async () => {
  const socket = join(scratch(), 's');
  const gift = join(compile({ 'Gift.java': GIFT }, ['-cp', classes]), 'Gift.class');
  await devirt(['start', ...world, '--socket', socket]);
  const client = await connect({ socket });
  onTestFinished(() => client.stop());
  const verdict = async () => (await client.calls(['Unused.idle'], { algorithm: 'andersen' })).answers[0].verdict;

  await expect(client.analyze({ memoryLimit: 1 })).rejects.toMatchObject({ code: 'out-of-memory' });
  const first = await client.analyze({});
  // Solving again would fail at this limit.
  expect(await client.analyze({ memoryLimit: 1 })).toEqual(first);
  expect(await verdict()).toBe('monomorphic');

  const { revision } = await client.load({ files: [gift] });
  expect([await verdict(), client.position.revision]).toEqual(['polymorphic', revision]);
});

test('a daemon answers others while it analyses the JDK, and stops in the middle of that', async () => {
  const socket = join(scratch(), 's');
  await devirt(['start', '-cp', classes, '--socket', socket]);
  const [slow, quick] = [await connect({ socket }), await connect({ socket })];
  await slow.subscribe({ guards: false });
  const begun = new Promise((resolve) => slow.once('analysing', resolve));
  const analysis = slow.analyze({}).catch(({ code }) => code);
  try {
    await begun;
    const { answers } = await quick.calls(['Unused.idle'], { budget: {} });
    expect(answers).toMatchObject([{ verdict: 'monomorphic' }]);
  } finally {
    await quick.stop();
  }
  expect(await analysis).toBe('unavailable');
});
