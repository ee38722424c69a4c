import { once } from 'node:events';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { connect } from '../../client-cli/client.js';
import { finish } from '../../daemon/program/world.js';
import { NoMatch } from '../../daemon/server/nearest.js';
import { CALLS } from '../../daemon/server/questions.js';
import { Resolver } from '../../daemon/server/resolver.js';
import { encodeFrame, FrameReader } from '../../protocol/frames.js';
import * as limits from '../../protocol/limits.js';
import { codec, decodeInSteps } from '../../protocol/message-pack.js';
import { parseName } from '../../protocol/names.js';
import { parseRequest, parseRequestInSteps } from '../../protocol/validate.js';
import { BOOK } from '../daemon/shop.js';
import { lastCall, rawConnection, serve, UNLIMITED } from '../support/daemon.js';
import { engineWith } from '../support/memory-world.js';
import { Random, RandomProgram } from '../support/random-programs.js';
import { shop } from './support.js';

const daemon = await serve(shop.folder(), ['--holder-timeout', '300ms']);

async function greeted() {
  const wire = await rawConnection(daemon.socket);
  await wire.hello();
  return wire;
}

const nested = (depth: number): unknown[] => (depth === 1 ? [] : [nested(depth - 1)]);
const withExtra = (extra: unknown) => encodeFrame({ id: 2, method: 'status', extra });
const framed = (payload: Buffer) => {
  const frame = Buffer.concat([Buffer.alloc(4), payload]);
  frame.writeUInt32BE(payload.length);
  return frame;
};

test.each([
  ['size', () => Buffer.of(4, 0, 0, 1), `over the limit of ${limits.MAX_REQUEST_BYTES}`],
  ['nesting', () => withExtra(nested(limits.MAX_NESTING)), `more than ${limits.MAX_NESTING} deep`],
  ['nesting by far', () => framed(Buffer.alloc(2 ** 22, 0x91)), `more than ${limits.MAX_NESTING} deep`],
  ['values', () => withExtra(Array(limits.MAX_VALUES).fill(0)), `more than ${limits.MAX_VALUES} values`],
  ['a text', () => withExtra('x'.repeat(limits.MAX_TEXT_BYTES + 1)), `more than ${limits.MAX_TEXT_BYTES} bytes`],
])('a frame past the limit of %s is refused with that limit', async (_, frame, message) => {
  const wire = await greeted();
  wire.socket.write(frame());
  await wire.closed;
  expect(wire.messages.at(-1).error).toEqual({ code: 'bad-frame', message: expect.stringContaining(message) });
});

test('a frame at the limits is answered, and the library passes on why one is not', async () => {
  const wire = await greeted();
  wire.socket.write(withExtra([nested(limits.MAX_NESTING - 2), 'x'.repeat(limits.MAX_TEXT_BYTES)]));
  expect((await wire.reply(2)).result.state).toBe('ready');
  const client = await daemon.connect();
  await expect(client.calls(['x'.repeat(2 ** 20)])).rejects.toThrow(/a text of more than/);
});

test('a batch past the limit fails alone, in its turn, and others are served while it is decoded', async () => {
  const [wire, bystander] = [await greeted(), await daemon.connect()];
  const giant = wire.send('calls', { names: Array(limits.MAX_BATCH + 1).fill('') });
  const next = wire.send('status');
  await new Promise((resolve) => wire.socket.write('', resolve));
  for (let count = 0; count < 10; count++) await bystander.status();
  expect(wire.messages).toHaveLength(1);
  await wire.reply(next);
  expect(wire.messages.slice(1)).toMatchObject([
    { id: giant, error: { code: 'bad-request', message: expect.stringContaining(`limit of ${limits.MAX_BATCH}`) } },
    { id: next },
  ]);
});

test('a long batch is answered whole', async () => {
  const names = [...Array(3000).fill('app.Cart.total()I@6'), 'Absent', 'Stall.special'];
  expect(await (await daemon.connect()).calls(names, { ...UNLIMITED, skipUnmatched: true })).toMatchObject({
    answers: [{ targets: [BOOK] }, { targets: [BOOK] }],
    unmatched: ['Absent'],
  });
});

test('a client past the limit is told so, and a place that becomes free is given out again', async () => {
  const crowded = await serve(shop.folder());
  const clients = [];
  while (clients.length < limits.MAX_CLIENTS)
    clients.push(...(await Promise.all(Array.from({ length: 64 }, () => connect(crowded)))));
  await expect(connect(crowded)).rejects.toThrow(`${limits.MAX_CLIENTS} clients, which is the limit`);
  const [first, ...others] = clients;
  for (const client of others) client.close();
  await expect.poll(async () => (await first.status()).clients, { timeout: 60_000 }).toBe(2);
  expect(await lastCall(await crowded.connect(), 'Cart.total')).toMatchObject({ targets: [BOOK] });
});

describe('a client that reads nothing', () => {
  test.each([
    ['status', {}],
    ['calls', { names: ['Cart'], hold: false }],
    ['no such request', {}],
  ])('is not read from while it sends %s, and gets every reply once it reads', async (method, params) => {
    const [wire, bystander] = [await greeted(), await daemon.connect()];
    const count = 12_000;
    const request = encodeFrame({ id: 2, method, params, padding: 'x'.repeat(500) });
    wire.socket.pause();
    let sent = 0;
    const sendNext = () => void (sent < count && wire.socket.write(request, () => (sent++, sendNext())));
    sendNext();
    for (let before = -1; sent > before;) {
      before = sent;
      for (let turn = 0; turn < 20; turn++) await bystander.status();
    }
    expect(sent).toBeLessThan(count);
    wire.socket.resume();
    await expect.poll(() => wire.messages.length, { timeout: 120_000 }).toBe(count + 1);
  });

  test('is cut off once its events pile up, and one that reads hears them all', async () => {
    const [deaf, reader, loader] = [await greeted(), await daemon.connect(), await daemon.connect()];
    await deaf.request('subscribe');
    await reader.subscribe();
    deaf.socket.pause();
    const { clients } = await loader.status();
    // The warning about a class that cannot be read has its name.
    const jvm = await greeted();
    await jvm.request('attach', { pid: 1, name: 'test' });
    const name = 'x'.repeat(limits.MAX_TEXT_BYTES);
    for (let count = 0; count < 24; count++) await jvm.request('define', { classes: [{ name, bytes: Buffer.of(0) }] });
    await expect.poll(async () => (await loader.status()).clients, { timeout: 60_000 }).toBe(clients);
    await reader.status();
    expect(reader.warnings).toHaveLength(24);
    deaf.socket.resume();
    await once(deaf.socket, 'close');
  });
});

describe('in steps', () => {
  test('a message is decoded to what it is at once, however its frame is cut', () => {
    const values = fc.jsonValue({ maxDepth: 4 }).filter((value) => !JSON.stringify(value).includes('__proto__'));
    const property = fc.property(fc.array(values), fc.uint8Array(), fc.integer({ min: 1, max: 50 }), (a, b, size) => {
      const frame = encodeFrame([a, b, 2n ** 60n]);
      const whole = codec.unpack(frame.subarray(4));
      expect(finish(decodeInSteps(frame.subarray(4)))).toEqual(whole);
      const [reader, stream, messages] = [new FrameReader(Infinity), Buffer.concat([frame, frame]), [] as unknown[]];
      for (let at = 0; at < stream.length; at += size)
        reader.push(stream.subarray(at, at + size), (message) => messages.push(message));
      expect(messages).toEqual([whole, whole]);
    });
    fc.assert(property, { seed: 1 });
  });

  test('a request is checked as it is at once', () => {
    const files = Array.from({ length: 1000 }, (_, at) => `/${at}`);
    const load = (params: object) => ({ id: 1, method: 'load', params });
    const good = load({ files, classes: files.slice(300), unknown: files, dryRun: true });
    expect(finish(parseRequestInSteps(good))).toEqual(parseRequest(good));
    expect([...parseRequestInSteps(good)].length).toBeGreaterThan(20);
    expect(() => finish(parseRequestInSteps(load({ files: files.with(777, 'a') })))).toThrow('load: files.777: a path');
  });

  test.each(['Mispelt', 'mispelt.*', 'Mispelt.java:1'])('the names nearest to %s are sought', (text) => {
    const { world } = engineWith(new RandomProgram(new Random(1)).units());
    const error = new Resolver(world).noMatch(text, parseName(text), CALLS);
    expect(error).toBeInstanceOf(NoMatch);
    expect([...error.word()].length).toBeGreaterThanOrEqual(world.units.classCount);
    expect(error.message).toMatch(/matches nothing\. Nearest: ./);
  });
});
