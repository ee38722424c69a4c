import { beforeAll, expect, test } from 'vitest';
import { type Daemon, serve } from '../support/daemon.js';
import { compile } from '../support/java.js';

// The tests name these lines by their numbers.
const SOURCE = `class Easel {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }
  Shape held, kept;
  static Shape round() { return new Circle(); }
  void hold(Object given) { held = (Shape) given; kept = new Circle(); }
  static void paint(boolean square) {
    Easel easel = new Easel(), other = new Easel(), same = easel;
    easel.hold(round());
    if (square) easel.held = new Square();
    easel.held.draw();
    easel.kept.draw();
  }
  static native Shape fetch();
  static native void give(Shape[] shapes);
  static void foreign() { fetch().draw(); }
  static void shared() {
    Shape[] shapes = { new Circle() };
    give(shapes);
    shapes[0].draw();
  }
  @java.beans.Transient static void called(Shape shape) { shape.draw(); }
  static void plain(Circle circle) { circle.draw(); }
}`;

let daemon: Daemon;

beforeAll(async () => {
  daemon = await serve(compile({ 'Easel.java': SOURCE }));
});

const why = async (...args: string[]) => (await daemon.json('why', ...args, '--budget', 'none'))[0];
const route = ({ steps }) => steps.map(({ kind, source }) => `${kind} ${source?.split(':')[1]}`);

test('a polymorphic call shows the flow from each of two allocations, a step at a time', async () => {
  const { answer, flows, assumptions } = await why('Easel.java:12');
  expect(answer.verdict).toBe('polymorphic');
  expect(Object.fromEntries(flows.map((flow) => [flow.target.method, route(flow)]))).toEqual({
    'Easel$Circle.draw()V': ['new 6', 'return 10', 'argument 10', 'cast 7', 'store 7', 'load 12'],
    'Easel$Square.draw()V': ['new 11', 'store 11', 'load 12'],
  });
  expect(assumptions).toBeUndefined();
});

test('a proved call shows its flow and what would break it', async () => {
  const { answer, flows, assumptions } = await why('Easel.java:13');
  expect(answer).toMatchObject({ verdict: 'monomorphic', proof: 'regular' });
  expect(flows.map(route)).toEqual([['new 7', 'store 7', 'load 13']]);
  expect(assumptions).toMatchObject({ storesTo: ['Easel.kept'], callersOf: [] });
  const { stdout } = await daemon.run('why', 'Easel.java:13');
  expect(stdout).toMatch(/Easel\.java:7 +Easel\.hold\(Object\) +stored in Easel\.kept/);
  expect(stdout).toContain('a new store to, or reflection on, Easel.kept');
});

test('a call that the hierarchy proves has no flow', async () => {
  const { flows, declared, assumptions } = await why('Easel.plain');
  expect({ flows, declared }).toEqual({ flows: [], declared: [{ method: 'Easel$Circle.draw()V' }] });
  expect(assumptions.subtypesOf).toEqual(['Easel$Circle']);
});

test('an unknown object says where it came from', async () => {
  const [native] = (await why('Easel.foreign')).flows;
  expect(native).toMatchObject({
    object: { unknown: 'native' },
    steps: [{ site: 'Easel.fetch()LEasel$Shape;@0' }, { kind: 'return' }],
  });
  const [element] = (await why('Easel.java:21')).flows;
  expect(element).toMatchObject({
    object: { unknown: 'array-element' },
    escape: { site: 'Easel.give([LEasel$Shape;)V@0' },
  });
  const [exposed] = (await why('Easel.called')).flows;
  expect(exposed).toMatchObject({ object: { unknown: 'exposed' }, exposedBy: 'Easel' });
});

test('a pair shows the object that both can hold, or the different ones that each does', async () => {
  const shared = await why('Easel.paint#easel', 'Easel.hold#this');
  expect(shared.flows.map((flow) => [flow.side, route(flow)])).toEqual([
    ['a', ['new 9']],
    ['b', ['new 9', 'receiver 10']],
  ]);
  const apart = await why('Easel.paint#easel', 'Easel.paint#other');
  expect(apart.answer.verdict).toBe('no-alias');
  expect(new Set(apart.flows.map(({ object }) => object.allocation)).size).toBe(2);
});

test('diagrams have a box for each step, in which names stay text', async () => {
  const dot = (await daemon.run('why', 'Easel.java:13', '--format', 'dot')).stdout;
  expect(dot).toMatch(/^digraph why \{\n[^]*label="stored in Easel\.kept\\n[^]*\}\n$/);
  expect(dot.match(/ -> /g)).toHaveLength(4);
  const mermaid = (await daemon.run('why', 'Easel.java:13', '--format', 'mermaid')).stdout;
  expect(mermaid).toMatch(/^flowchart TD\n[^]*new Easel#36;Circle<br>/);
  expect(mermaid.match(/ --> /g)).toHaveLength(4);
});

test('an algorithm without flows is refused', async () => {
  const { status, stderr } = await daemon.run('why', 'Easel.java:13', '--algorithm', 'full-fs');
  expect([status, stderr]).toEqual([2, expect.stringContaining('full-fs keeps no flows')]);
});
