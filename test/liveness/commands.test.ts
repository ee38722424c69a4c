import { beforeAll, describe, expect, test } from 'vitest';
import { type Daemon, serve } from '../support/daemon.js';
import { compile } from '../support/java.js';

// The tests name these lines by their numbers.
const EASEL = `class Easel {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }
  static Shape held, unread;
  static void paint(boolean flag) {
    Shape shape = new Circle();
    shape.draw();
    if (flag) shape = new Square();
    shape.draw();
    if (shape instanceof Square)
      flag = false;
    shape = null;
    return;
  }
  static void hold() {
    held = new Square();
    held = new Circle();
    held.draw();
  }
  public static void main(String[] args) {
    paint(args.length > 0);
    unread = new Square();
    hold();
  }
}`;

let daemon: Daemon;

beforeAll(async () => {
  daemon = await serve(compile({ 'Easel.java': EASEL }));
});

describe('points-to --at', () => {
  const pointsTo = async (...args: string[]) =>
    (await daemon.json('points-to', 'Easel.paint#shape', '--budget', 'none', ...args))[0];
  const typesOf = ({ objects }) => objects.map(({ type }) => type.replace('Easel$', '')).join();

  test.each([
    ['Easel.java:8', 'Circle'],
    ['Easel.paint@9', 'Circle'],
    ['Easel.java:10', 'Circle,Square'],
    ['Easel.java:12', 'Square'],
    ['Easel.java:14', ''],
  ])('%s has the definitions that reach it', async (site, types) => {
    expect(typesOf(await pointsTo('--at', site))).toBe(types);
  });

  test('an answer names its point, and a lower rung answers for the whole method', async () => {
    const at = 'Easel.paint(Z)V@9';
    expect(await pointsTo('--at', 'Easel.java:8')).toMatchObject({ at, proof: 'liveness', guard: expect.any(Number) });
    const coarse = await pointsTo('--at', at, '--algorithm', 'regular');
    expect([coarse.at, typesOf(coarse), typesOf(await pointsTo())]).toEqual([at, 'Circle,Square', 'Circle,Square']);
  });

  test.each([
    ['Easel.paint#shape', 'Easel.java:19', 'has no statement at Easel.java:19. Nearest: line 14'],
    ['Easel.paint#shape', 'Easel.paint@500', 'has no statement at Easel.paint@500'],
    ['Easel.paint#shape', 'Easel.hold@0', 'is not in the method of'],
    ['Easel.paint#shape', 'Easel.paint', 'is not a point'],
    ['Easel.java:8', 'Easel.java:10', 'is at one point already'],
  ])('%s at %s is refused', async (variable, site, message) => {
    const { status, stderr } = await daemon.run('points-to', variable, '--at', site);
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});

test('why shows the store that a load surely reads', async () => {
  const [{ answer, flows }] = await daemon.json('why', 'Easel.java:19');
  expect(answer).toMatchObject({ verdict: 'monomorphic', proof: 'liveness' });
  const steps = flows.map(({ steps }) => steps.map(({ kind, source }) => `${kind} ${source}`));
  expect(steps).toEqual([['new Easel.java:18', 'store Easel.java:18', 'load Easel.java:19']]);
});

describe('analyze --algorithm liveness', () => {
  const command = ['analyze', '--algorithm', 'liveness'];

  test('leaves out the pairs of dead pointers, which --no-liveness keeps', async () => {
    const [live] = await daemon.json(...command, '--main', 'Easel');
    const [all] = await daemon.json(...command, '--main', 'Easel', '--no-liveness');
    // `paint` needs its two allocations and both in their merge. `hold` needs its Circle, in `held` and in the load too.
    expect(live).toMatchObject({ liveness: true, methods: 8, uniquePairs: 7 });
    // Dead are `args`, the other two Squares in their locals and fields, and `this` with ten objects in the three
    // constructors and three in the two `draw` methods.
    expect(all).toMatchObject({ liveness: false, methods: 8, uniquePairs: 7 + 1 + 4 + 10 + 3 });
    expect(all.blockPairs).toBeGreaterThan(live.blockPairs);
    expect([live.methodsByCallStrings['0'], all.methodsByCallStrings['0']]).toEqual([6, 0]);
    expect((await daemon.run(...command, '--main', 'Easel')).stdout).toMatch(/unique points-to pairs +7\n/);
  });

  test.each([
    [command, 'Name its class with --main'],
    [[...command, '--main', 'Easel$Circle'], 'has no main method'],
    [[...command, '--main', 'Easel', '--heap', 'merged'], 'has a choice of heap'],
    [['analyze', '--no-liveness'], 'goes with --algorithm liveness'],
  ])('%j is refused', async (args, message) => {
    const { status, stderr } = await daemon.run(...args);
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});
