import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { lastCall, serve, UNLIMITED } from '../support/daemon.js';
import { compile } from '../support/java.js';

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
  for (const method of ['App.area', 'App.text', 'App.size']) {
    expect(await lastCall(client, method)).toMatchObject({ verdict: 'monomorphic' });
  }
});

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
  expect(await lastCall(client, 'App.area')).toMatchObject({ verdict: 'unreached' });
  const ask = async () => (await client.calls(['App.area'], { ...UNLIMITED, algorithm: 'hierarchy' })).answers[0];
  expect(await ask()).toMatchObject({ verdict: 'polymorphic' });
  await client.unload({ classes: ['Bystander'] });
  expect(await ask()).toMatchObject({ verdict: 'polymorphic', cached: true });
  await client.unload({ classes: ['Circle'] });
  expect(await ask()).toMatchObject({ verdict: 'monomorphic' });
});
