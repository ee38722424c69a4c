import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { lastCall, serve, UNLIMITED } from '../support/daemon.js';
import { compile } from '../support/java.js';
import { scratch, writeFiles } from '../support/scratch.js';

// What a load costs must not grow with the answers that are held, so it may touch only those that it can concern.

const app = compile({
  'App.java': `
    interface Shape { int area(); }
    interface Solid {}
    class Square implements Shape { public int area() { return 1; } public String toString() { return "square"; } }
    class Base { public int size() { return 1; } }
    class App {
      static Object any = new Square();
      static int area(Shape shape) { return shape.area(); }
      static String text() { return any.toString(); }
      static int size(Base base) { return base.size(); }
    }`,
});
const plugins = compile(
  {
    'Plugins.java': `
      class Bystander { public String toString() { return "bystander"; } }
      class Tile extends Square {}
      class Gone {}
      class Orphan extends Gone { public int weight() { return 1; } }
      class Circle implements Shape { public int area() { return 3; } }
      class Stray extends Gone { public int size() { return 2; } }`,
  },
  ['-cp', app],
);
rmSync(join(plugins, 'Gone.class'));

let client;
beforeAll(async () => {
  client = await (await serve(app)).connect();
  expect(await lastCall(client, 'App.text')).toMatchObject({ verdict: 'monomorphic', proof: 'regular' });
  for (const method of ['App.area', 'App.size']) expect(await ask(method)).toMatchObject({ verdict: 'monomorphic' });
});

const ask = async (method: string) =>
  (await client.calls([method], { ...UNLIMITED, algorithm: 'hierarchy' })).answers[0];
const load = (name: string) => client.load({ files: [join(plugins, `${name}.class`)] });

test.each([
  ['a class that overrides a method of Object', 'Bystander'],
  ['a subclass that inherits the one target', 'Tile'],
  ['a class with a missing superclass and none of the selectors', 'Orphan'],
])('%s touches no guard', async (_, name) => {
  expect(await load(name)).toMatchObject({ loaded: 1, touched: 0 });
});

test.each([
  ['a further target', 'Circle', 'App.area(LShape;)I@1'],
  ['a class with a missing superclass that may be overriding', 'Stray', 'App.size(LBase;)I@1'],
])('%s touches the one guard that it breaks', async (_, name, site) => {
  expect(await load(name)).toMatchObject({ touched: 1, invalidated: [{ site, rule: 'new-target', cause: name }] });
});

test('taking out the class that a polymorphic answer rests on renews that answer', async () => {
  expect(await ask('App.area')).toMatchObject({ verdict: 'polymorphic' });
  await client.unload({ classes: ['Bystander'] });
  expect(await ask('App.area')).toMatchObject({ verdict: 'polymorphic', cached: true });
  await client.unload({ classes: ['Circle'] });
  expect(await ask('App.area')).toMatchObject({ verdict: 'monomorphic' });
});

test('a class that inherits a method of Object gives it the calls that name that class', async () => {
  const folder = compile({
    'Caller.java': `
      class Late { public int hashCode() { return 1; } }
      class Caller { int go() { return new Late().hashCode(); } }`,
  });
  cpSync(join(compile({ 'Late.java': 'class Late {}' }), 'Late.class'), join(folder, 'Late.class'));
  const [log] = writeFiles(scratch(), { 'loaded.txt': 'Caller\n' });
  const other = await (await serve(folder, ['--loaded', log])).connect();
  const { guard, objects } = await other.pointsTo('java.lang.Object.hashCode#this', UNLIMITED);
  expect(objects).toEqual([]);
  expect(await other.load({ classes: ['Late'] })).toMatchObject({ invalidated: [{ guard, cause: 'Late' }] });
});
