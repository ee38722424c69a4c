import { join } from 'node:path';
import { renameSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { type Daemon, serve, UNLIMITED } from '../support/daemon.js';
import { compile } from '../support/java.js';
import { scratch } from '../support/scratch.js';

// The tests name these lines by their numbers.
const SOURCE = `class Easel {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }
  static Shape kept = new Circle();
  int size;
  static void show(Shape shape) { shape.draw(); }
  static void pass(Shape shape) { show(shape); }
  static void round() { pass(kept); }
  static void angular() { pass(new Square()); }
  static void both() { show(kept); show(kept); }
  static void copy(Easel to, Easel from) { to.size = from.size; }
  static void copies() { Easel a = new Easel(), b = new Easel(), c = new Easel();
    copy(a, b);
    copy(c, c); }
  static void idle() {}
}
class Vandal { static void swap() { Easel.kept = new Easel.Square(); } }`;

const SHOW = 'Easel.show(LEasel$Shape;)V@1';
const ROUND = ['Easel.pass(LEasel$Shape;)V@1', 'Easel.round()V@3'];

let daemon: Daemon;
let vandal: string;

beforeAll(async () => {
  const classes = compile({ 'Easel.java': SOURCE });
  renameSync(join(classes, 'Vandal.class'), (vandal = join(scratch(), 'Vandal.class')));
  daemon = await serve(classes);
});

const ask = async (question: string[], ...path: string[]) =>
  (await daemon.json(...question, '--budget', 'none', ...(path.length > 0 ? ['--inlined-into', ...path] : [])))[0];

test('a call is answered for its context alone, and says which that is', async () => {
  expect(await ask(['calls', SHOW], 'Easel.java:8', 'Easel.round')).toMatchObject({
    verdict: 'monomorphic',
    targets: [{ method: 'Easel$Circle.draw()V' }],
    proof: 'context',
    inlinedInto: ROUND,
  });
  expect((await ask(['calls', SHOW], 'Easel.java:8', 'Easel.java:10')).targets).toEqual([
    { method: 'Easel$Square.draw()V' },
  ]);
  const general = await ask(['calls', SHOW]);
  expect([general.verdict, general.inlinedInto]).toEqual(['polymorphic', undefined]);
  const { stdout } = await daemon.run('calls', SHOW, '--budget', 'none', '--inlined-into', ...ROUND);
  expect(stdout).toMatch(/^Easel\.show\(.*, inlined into .*pass.*, in .*round/);
});

test('so are pairs, sets and explanations', async () => {
  expect((await ask(['aliases', 'Easel.copy'], 'Easel.java:14')).verdict).toBe('no-alias');
  expect((await ask(['aliases', 'Easel.copy'], 'Easel.java:15')).verdict).toBe('may-alias');
  // The second variable belongs to the caller.
  expect((await ask(['alias', 'Easel.copy#to', 'Easel.copies#c'], 'Easel.java:14')).verdict).toBe('no-alias');
  expect((await ask(['alias', 'Easel.copies#a', 'Easel.copy#to'], 'Easel.java:14')).verdict).toBe('may-alias');
  expect((await ask(['points-to', 'Easel.show#shape'], ...ROUND)).objects).toMatchObject([{ type: 'Easel$Circle' }]);
  const { answer, flows } = await ask(['why', SHOW], ...ROUND);
  expect(answer.inlinedInto).toEqual(ROUND);
  const route = flows[0].steps.map(({ kind, source }) => `${kind} ${source.split(':')[1]}`);
  expect(route).toEqual(['new 5', 'store 5', 'load 9', 'argument 9', 'argument 8']);
});

test.each([
  [['Easel.java:9'], /Easel\.show.* cannot be inlined into Easel\.java:9, which calls Easel\.pass/],
  [['Easel.java:9', 'Easel.java:8'], /from the innermost outwards/],
  [['Easel.java:11'], /could mean any of: Easel\.both\(\)V@3, Easel\.both\(\)V@9/],
  [['Easel.java:6'], /there is no call at Easel\.java:6/],
  [['Easel.idle'], /makes no call/],
  [['Easel.pass#shape'], /is a variable/],
  [['Easel.java:8', '--algorithm', 'andersen'], /answers for all contexts at once/],
])('the path %j is refused', async (path, message) => {
  const { status, stderr } = await daemon.run('calls', SHOW, '--inlined-into', ...path);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test('a load breaks the answer in the one context that it reaches', async () => {
  const client = await daemon.connect();
  await client.calls([SHOW], { ...UNLIMITED, inlinedInto: ROUND });
  await client.calls([SHOW], { ...UNLIMITED, inlinedInto: ['Easel.java:8', 'Easel.java:10'] });
  await daemon.json('load', vandal);
  await client.status();
  expect(client.lost).toMatchObject([
    { site: SHOW, inlinedInto: ROUND, rule: 'new-store', cause: 'Vandal', via: 'Easel.kept' },
  ]);
});
