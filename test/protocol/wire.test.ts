import { describe, expect, test } from 'vitest';
import { encodeFrame } from '../../protocol/frames.js';
import { compileShop } from '../daemon/shop.js';
import { lastCall, rawConnection, serve, UNLIMITED } from '../support/daemon.js';

const shop = compileShop();
const daemon = await serve(shop.folder());

async function greeted() {
  const wire = await rawConnection(daemon.socket);
  await wire.hello();
  return wire;
}

function frame(...payload: number[]) {
  return Buffer.from([0, 0, 0, payload.length, ...payload]);
}

describe('the handshake', () => {
  test('is plain MessagePack, and may arrive a byte at a time', async () => {
    const wire = await rawConnection(daemon.socket);
    // The id is a 64-bit integer, as some encoders write every number.
    const hello = '\x83\xa2id\xcf\0\0\0\0\0\0\0\x07\xa6method\xa5hello\xa6params\x81\xa7version\x01';
    for (const byte of frame(...Buffer.from(hello, 'latin1')))
      await new Promise((resolve) => wire.socket.write(Buffer.of(byte), resolve));
    expect(await wire.reply(7)).toEqual({ id: 7, instance: expect.any(String), revision: 1, result: { version: 1 } });
  });

  test.each([
    ['hello', { version: 99 }, 'bad-version'],
    ['status', {}, 'bad-request'],
  ])('fails for %s %j, and ends the connection', async (method, params, code) => {
    const wire = await rawConnection(daemon.socket);
    expect((await wire.request(method, params)).error.code).toBe(code);
    await wire.closed;
  });
});

test('pipelined requests are answered in order, past the point where reading pauses', async () => {
  const wire = await greeted();
  const ids = [wire.send('status', { wait: true })];
  for (let sent = 0; sent < 10_000; sent++)
    ids.push(wire.send('calls', { names: ['app.Cart.total()I@6'], ...UNLIMITED }));
  await wire.reply(ids.at(-1)!);
  const replies = wire.messages.filter(({ result }) => result.answers);
  expect(replies.map(({ id }) => id)).toEqual(ids.slice(1));
  expect(new Set(replies.map(({ result }) => result.answers[0].verdict))).toEqual(new Set(['monomorphic']));
});

test('past its deadline a batch still has an answer for each site, and none is cached', async () => {
  const client = await daemon.connect();
  const late = await client.calls(['Stall'], { ...UNLIMITED, deadlineMicros: 0 });
  expect(late.answers).toMatchObject(Array(4).fill({ verdict: 'unknown', reason: 'budget' }));
  const timely = await client.calls(['Stall'], UNLIMITED);
  expect(timely.answers).toMatchObject(late.answers.map(({ site }) => ({ site, verdict: 'monomorphic' })));
});

test.each([
  ['frobnicate', {}, 'bad-request', "there is no request 'frobnicate'"],
  ['calls', {}, 'bad-request', 'calls: names'],
  ['calls', { names: ['Cart'], budget: { millis: 2 } }, 'bad-request', 'budget.millis'],
  ['calls', { names: ['Cart'], maxTargets: 0 }, 'bad-request', 'maxTargets'],
  ['load', { files: ['relative.jar'] }, 'bad-request', 'must be absolute'],
  ['calls', { names: ['Cart.total('] }, 'bad-input', 'is not a name'],
  ['pointsTo', { variable: 'Cart.total' }, 'bad-input', 'is not a variable'],
  ['calls', { names: ['Crat'] }, 'no-match', 'Nearest: app.Cart'],
])('%s %j is a %s, and the connection goes on', async (method, params, code, message) => {
  const wire = await greeted();
  expect((await wire.request(method, params)).error).toEqual({ code, message: expect.stringContaining(message) });
  expect((await wire.request('status')).result.state).toBe('ready');
});

test.each([
  ['text', Buffer.from('GET / HTTP/1.1\r\n\r\n')],
  ['an empty frame', frame()],
  ['a reserved byte', frame(0xc1)],
  ['an extension', frame(0xd4, 0x72, 0x40)],
  ['a list that claims four billion items', frame(0xdd, 0xff, 0xff, 0xff, 0xff)],
  ['bytes after the value', frame(0x80, 0x80)],
  ['a number', frame(1)],
  ['a map without an id', encodeFrame({ method: 'status' })],
])('%s costs only its sender', async (_, bytes) => {
  const bystander = await daemon.connect();
  const wire = await greeted();
  wire.socket.write(bytes);
  await wire.closed;
  expect(wire.messages.at(-1)).toMatchObject({ id: 0, error: { code: 'bad-frame' } });
  expect((await lastCall(bystander, 'Cart.total')).verdict).toBe('monomorphic');
});

test('a client that leaves in the middle of a frame or a load harms nobody', async () => {
  const [silent, leaving, bystander] = [await greeted(), await greeted(), await daemon.connect()];
  silent.socket.write(Buffer.of(0, 0, 1));
  leaving.send('load', { files: [shop.file('plugin/Harmless')] });
  leaving.socket.end();
  await leaving.closed;
  expect((await bystander.status({ wait: true })).state).toBe('ready');
});

test('more than a hundred clients are served at once', async () => {
  const clients = [];
  for (let count = 0; count < 120; count++) clients.push(await daemon.connect());
  for (const client of clients) expect((await client.status()).clients).toBeGreaterThan(120);
  for (const client of clients) client.close();
});
