import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { lastCall, serve, UNLIMITED } from '../support/daemon.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { BOOK, compileShop, LAMP } from './shop.js';

const shop = compileShop();

describe('with the whole class path loaded', async () => {
  const daemon = await serve(shop.folder());

  test('a dry run says what would break and changes nothing', async () => {
    const client = await daemon.connect();
    const { guard } = await lastCall(client, 'Cart.total');
    const { revision, classes, cache } = await client.status();
    expect(await daemon.json('load', '--dry-run', shop.file('plugin/Gift'))).toMatchObject([
      { guard, rule: 'new-store', cause: 'plugin.Gift' },
      { loaded: 1, broken: 1, dryRun: true },
    ]);
    const removal = await client.unload({ classes: ['app.Cart'], dryRun: true });
    expect(removal.invalidated).toMatchObject([{ guard, rule: 'redefined' }]);
    expect(await client.status({ wait: true })).toMatchObject({ revision, classes, cache });
    expect(await lastCall(client, 'Cart.total')).toMatchObject({ guard, targets: [BOOK], cached: true });
    expect(client.lost).toEqual([]);

    const { stdout } = await daemon.run('load', shop.file('plugin/Gift'));
    expect(stdout).toContain('plugin.Gift stores to Cart.item, in Gift.wrap(Cart) at Gift.java:1');
    await client.status();
    expect(client.lost).toMatchObject([{ guard }]);
    expect((await daemon.run('load', shop.file('plugin/Gift'))).stdout).toBe('Nothing changed.\n');
    await client.unload({ classes: ['plugin.*'] });
    expect((await lastCall(client, 'Cart.total')).targets).toEqual([BOOK]);
  });

  test('a file replaces the class of its name, and under a loader is a further definition', async () => {
    const client = await daemon.connect();
    const files = writeFiles(scratch(), { 'Maker.class': shop.withLamps('app/Maker') });
    const targets = async (maxTargets = 1) =>
      (await client.calls(['Stall.sell@4'], { ...UNLIMITED, maxTargets })).answers[0].targets;
    expect(await targets()).toEqual([BOOK]);
    expect(await daemon.json('load', '--loader', 'web', ...files)).toMatchObject([
      { cause: 'app.Maker' },
      { loaded: 1, replaced: 0 },
    ]);
    expect(await targets(2)).toEqual([BOOK, LAMP]);
    await client.unload({ classes: ['app.Maker'], loader: 'web' });
    expect(await targets()).toEqual([BOOK]);
    expect(await client.load({ files })).toMatchObject({ loaded: 0, replaced: 1 });
    expect(await targets()).toEqual([LAMP]);
  });

  test('a new version of a jar takes out the classes that it lacks', async () => {
    const client = await daemon.connect();
    const files = writeFiles(scratch(), { 'plugin.jar': shop.jar(['plugin/Vat', 'plugin/Courier']) });
    expect(await client.load({ files })).toMatchObject({ loaded: 2 });
    writeFileSync(files[0], shop.jar(['plugin/Vat']));
    expect(await client.load({ files })).toMatchObject({ loaded: 0, replaced: 0, unloaded: 1 });
    expect(await client.unload({ files })).toMatchObject({ unloaded: 1 });
  });

  test('a request with anything wrong in it changes nothing', async () => {
    const client = await daemon.connect();
    const { revision } = await client.status();
    const root = scratch();
    const bad = writeFiles(root, { 'Half.class': shop.bytes('plugin/Gift').subarray(0, 40), 'text.jar': 'text' });
    for (const path of [...bad, `${root}/absent.jar`, scratch(), '/dev/null']) {
      const failure = await client.load({ files: [shop.file('plugin/Vat'), path] }).catch((error) => error);
      expect(failure).toMatchObject({ code: 'bad-input', message: expect.stringContaining(`${path}: `) });
    }
    expect(await daemon.run('load', 'app.Crat')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Nearest: app.Cart'),
    });
    expect((await client.status({ wait: true })).revision).toBe(revision);
  });
});

describe('with --loaded', async () => {
  const folder = shop.folder();
  for (const name of ['Gift', 'Adapter']) shop.drop(folder, `plugin/${name}`);
  const names = ['Cart', 'Book', 'Lamp', 'Till', 'Flat', 'Stall'];
  const [log] = writeFiles(scratch(), {
    'loads.log': names.map((name) => `[0.1s][info][class,load] app.${name} source: file:/app/\n`).join(''),
  });
  const daemon = await serve(folder, ['--loaded', log]);

  test('a class on the class path counts once it is loaded by name', async () => {
    const client = await daemon.connect();
    const { guard, targets } = await lastCall(client, 'Cart.total');
    expect(targets).toEqual([BOOK]);
    await expect(client.calls(['Gift.wrap'])).rejects.toThrow('plugin.Gift is on the class path but is not loaded yet');
    expect(await daemon.json('load', 'plugin.Gift')).toMatchObject([{ guard, rule: 'new-store' }, { loaded: 1 }]);
  });

  test('a class brings its supertypes', async () => {
    const client = await daemon.connect();
    const { guard } = await lastCall(client, 'Till.due');
    expect(await client.load({ classes: ['plugin.Adapter'] })).toMatchObject({ loaded: 2, invalidated: [{ guard }] });
  });

  test('a file that appears is not a load, and can be loaded at once', async () => {
    const client = await daemon.connect();
    const { guard } = await lastCall(client, 'Cart.weigh');
    shop.drop(folder, 'plugin/Courier');
    await client.status({ wait: true });
    expect(client.lost).toEqual([]);
    shop.drop(folder, 'plugin/Harmless');
    const result = await client.load({ classes: ['plugin.Harmless', 'plugin.Courier'] });
    expect(result).toMatchObject({ loaded: 2, invalidated: [{ guard }] });
  });

  test("a supertype is read from a jar's newest version, and is missing while the jar is damaged", async () => {
    const [jar] = writeFiles(scratch(), { 'base.jar': shop.jar(['plugin/Base', 'plugin/Vat']) });
    const other = await serve(`${shop.folder()}:${jar}`, ['--loaded', log]);
    const client = await other.connect();
    writeFileSync(jar, 'half a jar');
    expect(await client.load({ classes: ['app.Heir'] })).toMatchObject({ loaded: 1 });
    expect((await client.status({ wait: true })).missing).toContain('plugin.Base');
    expect(await lastCall(client, 'Heir.ask')).toMatchObject({ reason: 'missing-class' });
    writeFileSync(jar, shop.jar(['plugin/Base']));
    await client.status({ wait: true });
    expect((await lastCall(client, 'Heir.ask')).verdict).toBe('monomorphic');
    await other.stop();
  });

  test('a class is not passed over if its file is there and has not been seen yet', async () => {
    const own = shop.folder();
    const other = await serve(own, ['--loaded', log]);
    const client = await other.connect();
    const { guard } = await lastCall(client, 'Stall.special');
    shop.drop(own, 'plugin/Sale');
    expect(await client.load({ classes: ['plugin.Sale'], skipUnknown: true })).toMatchObject({ loaded: 1 });
    expect(client.lost).toMatchObject([{ guard, cause: 'plugin.Sale' }]);
    await other.stop();
  });

  test('a class that was announced before its file was seen counts when it is', async () => {
    const client = await daemon.connect();
    const { guard } = await lastCall(client, 'Stall.special');
    expect(await client.load({ classes: ['plugin.Sale'], skipUnknown: true })).toMatchObject({ loaded: 0 });
    shop.drop(folder, 'plugin/Sale');
    await client.status({ wait: true });
    expect(client.lost).toMatchObject([{ guard, cause: 'plugin.Sale' }]);
  });
});
