import { once } from 'node:events';
import { afterEach, expect, test } from 'vitest';
import { lastCall, rawConnection, serve, UNLIMITED } from '../support/daemon.js';
import { compile } from '../support/java.js';
import { compileShop } from './shop.js';

const shop = compileShop();
const gift = { files: [shop.file('plugin/Gift')] };
const TOTAL = { names: ['Cart.total'], ...UNLIMITED };
const daemon = await serve(shop.folder(), ['--holder-timeout', '600s']);
const loader = await daemon.connect();

afterEach(() => loader.unload(gift).then(() => undefined));

test("a load's invalidations come before its reply", async () => {
  const wire = await rawConnection(daemon.socket);
  await wire.hello();
  const [{ guard }] = (await wire.request('calls', TOTAL)).result.answers;
  const { id, revision } = await wire.request('load', gift);
  expect(wire.messages.slice(2)).toMatchObject([
    { event: 'invalidated', guard, revision },
    { event: 'settled', revision, invalidated: 1 },
    { id },
  ]);
});

test('a load waits for an acknowledgement, and so does a later one', async () => {
  const order: string[] = [];
  const other = await daemon.connect();
  const holder = await daemon.connect({
    async beforeLoadCompletes(lost) {
      const repeated = other.load(gift).then(() => order.push('loaded'));
      // Both connections are served meanwhile, and a reply to either load would come before these.
      await Promise.all([other.release([]), loader.release([])]);
      order.push(`${(await lastCall(holder, lost[0].site!)).verdict} now`);
      pending.push(repeated);
    },
  });
  await lastCall(holder, 'Cart.total');
  const pending = [loader.load(gift).then(() => order.push('loaded'))];
  await pending[0];
  await Promise.all(pending);
  expect(order).toEqual(['polymorphic now', 'loaded', 'loaded']);
  holder.close();
});

test('a holder that fails to deoptimise loses its connection, which lets the load go on', async () => {
  const holder = await daemon.connect({ beforeLoadCompletes: () => Promise.reject(new Error('no safepoint')) });
  await lastCall(holder, 'Cart.total');
  await Promise.all([once(holder, 'closed'), loader.load(gift)]);
  await expect(holder.status()).rejects.toMatchObject({ code: 'unavailable' });
});

test('a holder that stalls is cut off', async () => {
  const impatient = await serve(shop.folder(), ['--holder-timeout', '50ms']);
  const holder = await impatient.connect({ beforeLoadCompletes: () => new Promise(() => undefined) });
  await lastCall(holder, 'Cart.total');
  const [, { status, stderr }] = await Promise.all([once(holder, 'closed'), impatient.run('load', ...gift.files)]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringMatching(/over 50 ms .* was cut off/) });
  await impatient.stop();
});

test('a guard that is released or was never held is reported only to subscribers', async () => {
  const [releasing, asking, watching] = [await daemon.connect(), await daemon.connect(), await daemon.connect()];
  await watching.subscribe();
  const { guard } = await lastCall(releasing, 'Cart.total');
  await releasing.release([guard!]);
  await asking.calls(['Cart.total'], { ...UNLIMITED, hold: false });
  await loader.load(gift);
  await Promise.all([releasing, asking, watching].map((client) => client.status()));
  expect([releasing.lost, asking.lost, watching.lost]).toMatchObject([[], [], [{ guard }]]);
});

test('a subscriber resumes from a revision, or is told to start afresh', async () => {
  const first = await daemon.connect();
  const { instance, revision } = await first.subscribe();
  const { guard } = await lastCall(first, 'Cart.total');
  first.close();
  await loader.load(gift);
  for (const [since, resumed, lost] of [
    [{ instance, revision }, true, [{ guard }]],
    [{ instance, revision: revision + 1 }, true, []],
    [{ instance, revision: revision + 2 }, false, []],
    [{ instance: 'an earlier daemon', revision }, false, []],
  ] as const) {
    const client = await daemon.connect();
    expect(await client.subscribe({ since })).toEqual({ instance, revision: revision + 1, resumed });
    await client.status();
    expect(client.lost).toMatchObject(lost);
  }
});

test('the cache stays within its bound, and a holder hears of each eviction', async () => {
  const small = await serve(shop.folder(), ['--cache-size', '2k']);
  const client = await small.connect();
  const sites = (await client.calls(['app.*'], { ...UNLIMITED, hold: false })).answers.map(({ site }) => site);
  const guards = [];
  for (const site of sites) guards.push((await lastCall(client, site)).guard ?? []);
  const { cache } = await client.status();
  expect(cache.bytes).toBeLessThanOrEqual(2048);
  expect(new Set(client.lost.map(({ event }) => event))).toEqual(new Set(['evicted']));
  await client.unload({ classes: ['app.*'] });
  expect(client.lost.map(({ guard }) => guard).sort()).toEqual(guards.flat().sort());
  await small.stop();
});

test('searches that run across loads give answers that hold, and none is overtaken by its loss', async () => {
  const links = Array.from({ length: 200 }, (_, at) => `static Item m${at + 1}() { return m${at}(); }`);
  const sites = Array.from({ length: 1000 }, (_, at) => `int s${at}() { return m200().price(); }`);
  const chain = `import app.*; class Chain { static Item m0() { return Stall.offer; } ${links.join('\n')} ${sites.join('\n')} }`;
  const folder = shop.folder();
  const busy = await serve(`${folder}:${compile({ 'Chain.java': chain }, ['-cp', folder])}`);
  const [wire, changer] = [await rawConnection(busy.socket), await busy.connect()];
  await wire.hello();
  const id = wire.send('calls', { names: ['Chain'], ...UNLIMITED });
  // Each search takes several turns, so the load falls in the middle of one.
  await wire.until(({ part }) => part);
  await changer.load({ files: [shop.file('plugin/Sale')] });
  await wire.reply(id);
  await wire.request('status');
  const held = new Set();
  let answered = 0;
  for (const { part, result, event, guard } of wire.messages) {
    for (const answer of part ?? result?.answers ?? []) if (++answered && answer.guard) held.add(answer.guard);
    if (event === 'invalidated') expect(held.delete(guard)).toBe(true);
  }
  expect({ answered, held: held.size }).toEqual({ answered: 1000, held: 0 });
  await busy.stop();
});

test('a stop in the middle of a batch is the last message, and no error', async () => {
  const stopping = await serve(shop.folder());
  const wire = await rawConnection(stopping.socket);
  await wire.hello();
  for (let sent = 0; sent < 2000; sent++) wire.send('calls', { names: ['app.*'], budget: { steps: 1 } });
  wire.send('stop');
  await wire.closed;
  expect(wire.messages.filter(({ error }) => error)).toEqual([]);
  expect(wire.messages.at(-1)).toEqual({ event: 'stopped' });
  expect((await stopping.ended).status).toBe(0);
});
