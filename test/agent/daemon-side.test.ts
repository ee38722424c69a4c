import { createHash } from 'node:crypto';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { type Daemon, lastCall, rawConnection, serve } from '../support/daemon.js';
import { compile } from '../support/java.js';
import { scratch } from '../support/scratch.js';

// The requests of a JVM's agent, sent by hand.

const SOURCES = {
  'p/Shape.java': 'package p; public interface Shape { int area(); }',
  'p/Circle.java': 'package p; public class Circle implements Shape { public int area() { return 3; } }',
  'p/Middle.java': 'package p; public abstract class Middle implements Shape {}',
  'p/Square.java': 'package p; public class Square extends Middle { public int area() { return 4; } }',
  'p/Base.java': 'package p; public class Base { void step() {} static void use() { Base b = new Sub(); b.step(); } }',
  'p/Sub.java': 'package p; public class Sub extends Base { void step() {} }',
  'p/App.java': `package p;
    public class App {
      static Shape kept = new Circle();
      static int any(Object o) { return ((Shape) unseen()).area(); }
      static int held() { return kept.area(); }
      static native Object unseen();
    }`,
};

let classes: string;
let changed: string;
beforeAll(() => {
  classes = compile(SOURCES);
  changed = compile({
    ...SOURCES,
    'p/App.java': SOURCES['p/App.java'].replace('new Circle()', 'new Square()'),
  });
});

const bytesOf = (name: string, folder = classes) => readFileSync(join(folder, `p/${name}.class`));
const hashOf = (name: string) => createHash('sha256').update(bytesOf(name)).digest();
const sent = (name: string, more = {}) => ({ name: `p/${name}`, bytes: bytesOf(name), ...more });

async function attach(daemon: Daemon, names: string[], params = {}) {
  const jvm = await rawConnection(daemon.socket);
  await jvm.hello();
  await jvm.request('attach', { pid: 1, name: 'test', ...params });
  const define = async (...some: object[]) => (await jvm.request('define', { classes: some })).result;
  await define(...names.map((name) => sent(name)));
  return { ...jvm, define };
}

async function following(names = ['App', 'Shape', 'Circle'], params = {}) {
  const daemon = await serve(scratch());
  return { daemon, jvm: await attach(daemon, names, params), client: await daemon.connect() };
}

const methodsOf = ({ targets }: { targets?: readonly { method: string }[] }) => targets?.map(({ method }) => method);

describe('classes', () => {
  test('a hash suffices once the store has the bytes', async () => {
    const { jvm } = await following();
    const byHash = (name: string) => ({ name: `p/${name}`, hash: hashOf(name) });
    expect(await jvm.define(byHash('Circle'), byHash('Middle'))).toEqual({ wanted: [1] });
    await jvm.define(sent('Middle'));
    expect(await jvm.define(byHash('Middle'))).toEqual({ wanted: [] });
  });

  test('a class that comes before its superclass breaks nothing until that comes', async () => {
    const { jvm, client } = await following();
    const { guard } = await lastCall(client, 'p.App.any');
    await jvm.define(sent('Square'));
    expect(await lastCall(client, 'p.App.any')).toMatchObject({ verdict: 'monomorphic', guard });
    expect((await client.status()).missing).toEqual([]);
    await jvm.define(sent('Middle'));
    await client.status();
    expect(client.lost).toMatchObject([{ guard, rule: 'new-target' }]);
  });

  test('a second loader gives a second target of the same name', async () => {
    const { jvm, client } = await following();
    expect((await lastCall(client, 'p.App.any')).verdict).toBe('monomorphic');
    await jvm.define(sent('Circle', { loader: 1 }));
    expect((await lastCall(client, 'p.App.any')).verdict).toBe('polymorphic');
  });

  test('a package-private method is not taken to be overridden from another loader', async () => {
    const { jvm, client, daemon } = await following(['Base']);
    await jvm.define(sent('Sub', { loader: 1 }));
    const { answers } = await client.calls(['p.Base.use'], { budget: {}, maxTargets: 2 });
    expect(methodsOf(answers[0])).toContain('p.Base.step()V');
    jvm.socket.end();
    await jvm.closed;
    await attach(daemon, ['Base', 'Sub']);
    expect(methodsOf(await lastCall(client, 'p.Base.use'))).toEqual(['p.Sub.step()V']);
  });

  test('a redefinition keeps what the old code stored, and a version that never ran is replaced', async () => {
    const names = ['App', 'Shape', 'Circle', 'Middle', 'Square'];
    const [redefined, replaced] = await Promise.all([following(names), following(names)]);
    await redefined.jvm.define(sent('App', { bytes: bytesOf('App', changed) }));
    expect((await lastCall(redefined.client, 'p.App.held')).verdict).toBe('polymorphic');
    await replaced.jvm.define(sent('App', { bytes: bytesOf('App', changed), replaces: hashOf('App') }));
    expect(methodsOf(await lastCall(replaced.client, 'p.App.held'))).toEqual(['p.Square.area()I']);
  });

  test('a hidden class without bytes is a target of its interfaces', async () => {
    const { jvm, client } = await following();
    const shape = { superclass: 'java/lang/Object', interfaces: ['p/Shape'], uses: ['p/App'] };
    await jvm.define({ name: 'p/Secret', hidden: true, shape });
    for (const method of ['p.App.any', 'p.App.held'])
      expect((await lastCall(client, method)).verdict).toBe('polymorphic');
  });

  test('bytes that cannot be lowered make a missing class', async () => {
    const { jvm, client } = await following(['App', 'Shape', 'Circle', 'Square']);
    await jvm.define(sent('Middle', { bytes: bytesOf('Middle').subarray(0, 40) }));
    expect((await client.status()).missing).toEqual(['p.Middle']);
  });

  test('a class that the class path has already is one definition, and outlives its file', async () => {
    const folder = scratch();
    cpSync(classes, folder, { recursive: true });
    const daemon = await serve(folder);
    await attach(daemon, ['App', 'Shape', 'Circle']);
    const client = await daemon.connect();
    expect(methodsOf(await lastCall(client, 'p.App.held'))).toEqual(['p.Circle.area()I']);
    rmSync(join(folder, 'p/Circle.class'));
    await client.status({ wait: true });
    expect(methodsOf(await lastCall(client, 'p.App.held'))).toEqual(['p.Circle.area()I']);
    expect(client.lost).toEqual([]);
  });
});

test('an exposure breaks a guard, and its reply waits for the holder', async () => {
  const { jvm, daemon } = await following(['App', 'Shape', 'Circle', 'Middle', 'Square']);
  const holder = await rawConnection(daemon.socket);
  await holder.hello({ acknowledge: true });
  await holder.request('calls', { names: ['p.App.held'], budget: {} });
  const id = jvm.send('expose', { members: [{ kind: 'field', owner: 'p/App', name: 'kept' }] });
  const { revision, cause } = await holder.until(({ event }) => event === 'invalidated');
  expect(cause).toBe('reflection on the field p.App.kept');
  await jvm.request('define', { classes: [sent('Base')], prompt: true });
  expect(jvm.messages.some((message) => message.id === id)).toBe(false);
  holder.send('acknowledge', { revision });
  expect(await jvm.reply(id)).toMatchObject({ result: {} });
});

describe('a JVM that goes away', () => {
  test.each([false, true])('revokes every guard (keep: %s)', async (keep) => {
    const { jvm, client } = await following(undefined, { keep });
    const { guard } = await lastCall(client, 'p.App.any');
    const revoked = new Promise((resolve) => client.once('evicted', resolve));
    jvm.socket.destroy();
    expect(await revoked).toMatchObject({ guard, reason: 'detached' });
    for (const hold of [true, false]) {
      const { answers } = await client.calls(['p.App.any'], { budget: {}, skipUnmatched: true, hold });
      expect(answers.map((answer) => answer.guard)).toEqual(keep ? [undefined] : []);
    }
  });
});

test('subscribers hear what the JVM did before they came, and an auditing JVM hears what they hold', async () => {
  const { jvm, daemon, client } = await following(undefined, { audit: true });
  await jvm.request('report', { hot: ['p.App.held()I'] });
  const { guard } = await lastCall(client, 'p.App.held');
  expect((await jvm.until(({ event }) => event === 'held')).answer).toMatchObject({ guard });
  const watcher = await rawConnection(daemon.socket);
  await watcher.hello();
  await watcher.request('subscribe', { jvms: true });
  expect(await watcher.until(({ event }) => event === 'jvm')).toMatchObject({
    state: 'running',
    counts: { classes: 3, hot: 1, proofs: 1 },
    hot: ['p.App.held()I'],
  });
});

test('malformed requests are refused', async () => {
  const { jvm, daemon } = await following();
  const errorOf = async (method: string, params: object) => (await jvm.request(method, params)).error.message;
  expect(await errorOf('define', { classes: [{ name: 'p/A' }] })).toContain('exactly one of hash, bytes and shape');
  expect(await errorOf('define', { classes: [{ name: 'p/A', hash: Buffer.alloc(3) }] })).toContain('32 bytes');
  expect(await errorOf('attach', { pid: 1, name: 'again' })).toContain('has a JVM already');
  const stranger = await rawConnection(daemon.socket);
  await stranger.hello();
  expect((await stranger.request('define', { classes: [] })).error.message).toBe('define: send attach first');
});
