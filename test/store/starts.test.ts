import { linkSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { openDatabase } from '../../store/sqlite.js';
import { BOOK, compileShop, LAMP } from '../daemon/shop.js';
import { devirtJson } from '../support/cli.js';
import { lastCall, noticed, serve } from '../support/daemon.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { zip } from '../support/zip.js';

// The store keeps the first revision of a large world, and a start that finds every file as it was takes it from there.

const shop = compileShop();
const template = shop.bytes('app/Box').toString('latin1');
const padding = zip(
  Array.from({ length: 3000 }, (_, at): [string, Buffer] => {
    const name = `p/${String(at).padStart(5, '0')}`;
    return [`${name}.class`, Buffer.from(template.replaceAll('app/Box', name), 'latin1')];
  }),
  { stored: true },
);
/** A file that has only just been written is not trusted to stay as it is. */
const settle = () => setTimeout(50);

async function started() {
  const root = scratch();
  const [folder, lib, store] = [shop.folder(), join(root, 'lib'), join(root, 'store.db')];
  const [large, , reflection] = writeFiles(root, {
    'large.jar': padding,
    'lib/app.jar': zip({}),
    'reflect.json': '[]',
  });
  const classPath = [folder, large, `${lib}/*`, join(root, 'later')].join(':');
  const flags = ['--jdk', 'none', '--store', store, '--reflection', reflection];
  const total = async () =>
    (await devirtJson(['calls', 'Cart.total', '-cp', classPath, ...flags, '--budget', 'none']))[0];
  const startIds = () => {
    const database = openDatabase(store, { readonly: true });
    const ids = database.prepare('SELECT id FROM starts').pluck().all();
    database.close();
    return ids;
  };
  await settle();
  expect(await total()).toMatchObject({ targets: [BOOK] });
  return { root, folder, classPath, flags, total, startIds };
}

test('it is used while no file changes, and made again whichever one does', async () => {
  const { root, folder, total, startIds } = await started();
  expect(await total()).toMatchObject({ targets: [BOOK] });
  expect(startIds()).toEqual([1]);
  const exposure = JSON.stringify([{ name: 'app.Cart', fields: [{ name: 'item' }] }]);
  const changes: [() => unknown, object][] = [
    [() => writeFiles(root, { 'lib/gift.jar': shop.jar(['plugin/Gift']) }), { verdict: 'polymorphic' }],
    [() => rmSync(join(root, 'lib/gift.jar')), { targets: [BOOK] }],
    [() => (mkdirSync(join(root, 'later')), shop.drop(join(root, 'later'), 'plugin/Gift')), { verdict: 'polymorphic' }],
    [() => rmSync(join(root, 'later/plugin/Gift.class')), { targets: [BOOK] }],
    [() => writeFiles(folder, { 'app/Cart.class': shop.withLamps('app/Cart') }), { targets: [LAMP] }],
    [() => writeFiles(root, { 'reflect.json': exposure }), { verdict: 'polymorphic' }],
  ];
  for (const [change, answer] of changes) {
    change();
    await settle();
    expect(await total()).toMatchObject(answer);
  }
  expect(startIds()).toEqual([1 + changes.length]);
});

test('a daemon that starts from it watches, loads, unloads, and keeps the last good version of a jar', async () => {
  const { root, folder, classPath, flags, startIds } = await started();
  const daemon = await serve(classPath, flags);
  const client = await daemon.connect();
  const { classes, problems } = await client.status();
  expect(problems).toEqual([expect.stringContaining('later: no such file')]);
  expect(await lastCall(client, 'Cart.total')).toMatchObject({ targets: [BOOK] });
  expect(await noticed(daemon, () => shop.drop(folder, 'plugin/Gift'))).toMatchObject({ loaded: 1, invalidated: 1 });
  writeFiles(root, { 'large.jar': padding.subarray(0, 1000) });
  expect(await client.status({ wait: true })).toMatchObject({ classes: classes + 1 });
  expect(await client.unload({ classes: ['plugin.Gift', 'p.00007'] })).toMatchObject({ loaded: 0, unloaded: 2 });
  expect(await lastCall(client, 'Cart.total')).toMatchObject({ targets: [BOOK] });
  await daemon.stop();
  expect(startIds()).toEqual([1]);
});

test("it is not used when a link leads to the same jar in another folder, where the manifest's entries differ", async () => {
  const root = scratch();
  const [large, launcher] = writeFiles(root, {
    'large.jar': padding,
    'one/launcher.jar': zip({ 'META-INF/MANIFEST.MF': 'Manifest-Version: 1.0\nClass-Path: plugin.jar\n' }),
    'two/plugin.jar': shop.jar(['plugin/Gift']),
  });
  linkSync(launcher, join(root, 'two/launcher.jar'));
  const classPath = [shop.folder(), large, join(root, 'current/launcher.jar')].join(':');
  const flags = ['-cp', classPath, '--jdk', 'none', '--store', join(root, 'store.db'), '--budget', 'none'];
  const totalIn = async (release: string) => {
    rmSync(join(root, 'current'), { force: true });
    symlinkSync(release, join(root, 'current'));
    await settle();
    return (await devirtJson(['calls', 'Cart.total', ...flags]))[0];
  };
  expect(await totalIn('one')).toMatchObject({ targets: [BOOK] });
  expect(await totalIn('two')).toMatchObject({ verdict: 'polymorphic' });
});
