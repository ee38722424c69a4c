import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { type Daemon, lastCall, noticed, serve, UNLIMITED } from '../support/daemon.js';
import { jdk } from '../support/java.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { BOOK, compileShop, LAMP } from './shop.js';

const shop = compileShop();
const folder = shop.folder();
const daemon = await serve(folder);
let client: Awaited<ReturnType<Daemon['connect']>>;

beforeEach(async () => {
  client = await daemon.connect();
});

afterEach(async () => {
  rmSync(join(folder, 'plugin'), { recursive: true, force: true });
  shop.folder(folder);
  await client.status({ wait: true });
  client.close();
});

/** The guards that the client loses when the daemon notices a change. */
async function lostBy(change: () => unknown) {
  await noticed(daemon, change);
  await client.status();
  return client.lost.splice(0);
}

const dropping = (plugin: string) => lostBy(() => shop.drop(folder, `plugin/${plugin}`));

describe('a class that appears in the folder', () => {
  // prettier-ignore
  test.each([
    ['overrides the target', 'Till.due', 'Vat', 'new-target', 'app.Tax.rate()I', 'plugin.Vat.rate()I'],
    ['calls with another argument', 'Cart.weigh', 'Courier', 'new-caller', 'app.Cart.weigh(Lapp/Item;)I', 'plugin.Courier.go()I@7'],
    ['stores to a field', 'Cart.total', 'Gift', 'new-store', 'app.Cart.item', 'plugin.Gift.wrap(Lapp/Cart;)V@8'],
    ['stores to a static field', 'Stall.special', 'Sale', 'new-store', 'app.Stall.offer', 'plugin.Sale.start()V@7'],
    ['overrides a call on the way', 'Stall.sell', 'LampMaker', 'new-target', 'app.Maker.make()Lapp/Item;', 'plugin.LampMaker.make()Lapp/Item;'],
    ['makes a lambda', 'Till.due', 'Lambda', 'new-target', 'app.Tax.rate()I', 'plugin.Lambda.go()I@0'],
    ['inherits a target and names the interface', 'Till.due', 'Adapter', 'new-target', 'app.Tax.rate()I', 'plugin.Adapter.go()I@0'],
    ["gives an old method an interface's callers", 'Balance.weigh', 'Bridge', 'new-caller', 'app.Balance.weigh(Lapp/Item;)I', 'app.Balance.viaScale(Lapp/Scale;)I@8'],
  ])('and %s breaks a call', async (_, method, plugin, rule, via, statement) => {
    const old = await lastCall(client, method);
    expect(old.verdict).toBe('monomorphic');
    const lost = (await dropping(plugin)).filter(({ site }) => site === old.site);
    const { guard, site, targets } = old;
    const blame = { rule, cause: `plugin.${plugin}`, via, statement };
    expect(lost).toMatchObject([{ event: 'invalidated', guard, site, ...blame, old: { targets }, new: { verdict: 'polymorphic' } }]);
    expect((await lastCall(client, method)).verdict).toBe('polymorphic');
  });

  // prettier-ignore
  test.each([
    ['Shelf.fill', 'Mirror', 'new-target', 'app.Shelf.spare()Lapp/Box;', 'plugin.Mirror.spare()Lapp/Box;'],
    ['Shelf.move', 'Mover', 'new-caller', 'app.Shelf.move(Lapp/Box;Lapp/Box;)V', 'plugin.Mover.go(Lapp/Shelf;)V@8'],
    ['Shelf.copy', 'Joiner', 'new-store', 'app.Shelf.left', 'plugin.Joiner.go(Lapp/Shelf;)V@5'],
  ])('breaks the pair in %s, as %s does by %s', async (method, plugin, rule, via, statement) => {
    const [{ a, b, guard, verdict }] = (await client.aliases([method], UNLIMITED)).answers;
    expect(verdict).toBe('no-alias');
    expect(await dropping(plugin)).toMatchObject([
      { guard, a, b, rule, cause: `plugin.${plugin}`, via, statement, old: { verdict }, new: { verdict: 'may-alias' } },
    ]);
  });

  test.each([
    ['Stall.sell', 'LampMaker', 'new-target'],
    ['Cart.weigh#parcel', 'Courier', 'new-caller'],
    ['Cart.total#chosen', 'Gift', 'new-store'],
  ])('widens the points-to set of %s, as %s does by %s', async (name, plugin, rule) => {
    const variable = name.includes('#') ? name : `${name}@4`;
    const { guard, objects } = await client.pointsTo(variable, UNLIMITED);
    expect(objects).toMatchObject([{ type: 'app.Book' }]);
    const wider = { objects: [{ type: 'app.Book' }, { type: 'app.Lamp' }] };
    expect(await dropping(plugin)).toMatchObject([{ guard, rule, cause: `plugin.${plugin}`, new: wider }]);
  });

  test('and stores to an array breaks a call', async () => {
    const { guard } = await lastCall(client, 'Stall.first');
    expect(await dropping('Restock')).toMatchObject([
      {
        guard,
        rule: 'new-store',
        cause: 'plugin.Restock',
        via: 'app.Item[]',
        statement: 'plugin.Restock.start()V@11',
        new: { verdict: 'polymorphic' },
      },
    ]);
  });

  test('is not announced if the answers still hold, and they stay guarded', async () => {
    const held = [await lastCall(client, 'Cart.total'), await lastCall(client, 'Cart.weigh')];
    expect(await dropping('Harmless')).toEqual([]);
    expect((await lastCall(client, 'Cart.total')).guard).toBe(held[0].guard);
    expect(await dropping('Courier')).toMatchObject([{ guard: held[1].guard }]);
  });

  test('settles a call that was unknown while the class was missing', async () => {
    const unknown = { verdict: 'unknown', reason: 'missing-class', missing: ['plugin.Base'] };
    expect(await lastCall(client, 'Heir.ask')).toMatchObject(unknown);
    expect((await daemon.run('status')).stdout).toMatch(/^missing +plugin\.Base$/m);
    await dropping('Base');
    expect((await lastCall(client, 'Heir.ask')).targets).toEqual([{ method: 'plugin.Base.worth()I' }]);
    expect((await client.status()).missing).not.toContain('plugin.Base');
  });
});

describe('redefined', () => {
  test('by a changed file', async () => {
    const { guard } = await lastCall(client, 'Cart.total');
    const lost = await lostBy(() => writeFiles(folder, { 'app/Cart.class': shop.withLamps('app/Cart') }));
    expect(lost).toMatchObject([{ guard, rule: 'redefined', cause: 'app.Cart', new: { targets: [LAMP] } }]);
  });

  test('by a deleted file', async () => {
    const { guard } = await lastCall(client, 'Cart.total');
    const lost = await lostBy(() => rmSync(join(folder, 'app/Cart.class')));
    expect(lost).toMatchObject([{ guard, rule: 'redefined', cause: 'app.Cart' }]);
    expect(lost[0]).not.toHaveProperty('new');
    await expect(lastCall(client, 'app.Cart.total')).rejects.toMatchObject({ code: 'no-match' });
  });

  test('by unloading the target, until it is loaded again', async () => {
    const { guard } = await lastCall(client, 'Till.due');
    expect(await client.unload({ classes: ['app.Flat'] })).toMatchObject({ unloaded: 1 });
    expect(client.lost).toMatchObject([{ guard, rule: 'redefined', cause: 'app.Flat' }]);
    await client.status({ wait: true });
    expect((await lastCall(client, 'Till.due')).verdict).toBe('unreached');
    await client.load({ classes: ['app.Flat'] });
    expect((await lastCall(client, 'Till.due')).verdict).toBe('monomorphic');
  });

  test('not by unloading a class whose subtype stays', async () => {
    await expect(client.unload({ classes: ['app.Tax'] })).rejects.toThrow(/while its subtype app\.Flat is loaded/);
  });
});

test('a negative answer improves after a removal', async () => {
  await dropping('Gift');
  expect((await lastCall(client, 'Cart.total')).verdict).toBe('polymorphic');
  rmSync(join(folder, 'plugin/Gift.class'));
  await client.status({ wait: true });
  expect((await lastCall(client, 'Cart.total')).targets).toEqual([BOOK]);
});

test.each([
  ['Cart.total', { fields: [{ name: 'item' }] }, 'new-store', 'app.Cart.item'],
  ['Cart.weigh', { methods: [{ name: 'weigh' }] }, 'new-caller', 'app.Cart.weigh(Lapp/Item;)I'],
])('metadata that exposes a member breaks %s', async (method, members, rule, via) => {
  const reflection = writeFiles(scratch(), { 'reflect.json': JSON.stringify([{ name: 'app.Cart', ...members }]) });
  const { guard } = await lastCall(client, method);
  await client.load({ reflection });
  expect(client.lost).toMatchObject([{ guard, rule, via, cause: reflection[0] }]);
  await client.unload({ reflection });
  expect((await lastCall(client, method)).targets).toEqual([BOOK]);
});

test('with the JDK, a class that names a field to reflection breaks an answer', async () => {
  const withJdk = await serve(folder, ['--jdk', jdk.home]);
  const holder = await withJdk.connect();
  const { guard, targets } = await lastCall(holder, 'Cart.total');
  expect(targets).toEqual([BOOK]);
  await holder.load({ files: [shop.file('plugin/Reflector')] });
  expect(holder.lost).toMatchObject([{ guard, rule: 'new-store', cause: 'plugin.Reflector', via: 'app.Cart.item' }]);
  expect(await holder.status()).toMatchObject({ jdk: { version: jdk.version }, problems: [] });
  await withJdk.stop();
});
