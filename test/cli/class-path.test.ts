import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openArchive } from '../../daemon/classfile/containers/archive.js';
import { BOOK, compileShop, LAMP } from '../daemon/shop.js';
import { devirt, jsonLines } from '../support/cli.js';
import { jdk } from '../support/java.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { zip } from '../support/zip.js';

const shop = compileShop();
const app = shop.jar(shop.appNames);
const lamps = shop.withLamps('app/Cart');
const manifest = (line: string) => ({ 'META-INF/MANIFEST.MF': `Manifest-Version: 1.0\n${line}\n` });

function project(files: Record<string, string | Uint8Array>) {
  const root = scratch();
  writeFiles(root, files);
  return root;
}

/** The targets of the call in `Cart.total`, and the warnings. */
async function ask(cwd: string, ...args: string[]) {
  const { stdout, stderr } = await devirt(
    ['calls', 'Cart.total', '--jdk', 'none', '--budget', 'none', '--json', ...args],
    cwd,
  );
  return { targets: jsonLines(stdout)[0]?.targets, stderr };
}

test.each([
  ['dir/*', { 'lib/app.jar': app, 'lib/notes.txt': 'text' }, ['-cp', 'lib/*']],
  ['spaces and other scripts', { 'мои классы/库 1.jar': app }, ['-classpath', 'мои классы/库 1.jar']],
  ['an argument file', { 'my lib/app.jar': app, args: '# the world\n-cp "my lib/*"\n' }, ['@args']],
  [
    "a manifest's Class-Path, with a cycle",
    { 'bin/main.jar': zip(manifest('Class-Path: ../my%20lib/app.jar main.jar')), 'my lib/app.jar': app },
    ['-cp', 'bin/main.jar'],
  ],
  [
    'a Spring Boot jar behind a launch script',
    {
      'boot.jar': zip(
        {
          'BOOT-INF/classes/app/Cart.class': shop.bytes('app/Cart'),
          'BOOT-INF/lib/rest.jar': shop.jar(['app/Item', 'app/Book', 'app/Lamp']),
        },
        { prefix: '#!/bin/sh\nexit 0\n', stored: true },
      ),
    },
    ['-cp', 'boot.jar'],
  ],
])('%s', async (_, files, args) => {
  expect(await ask(project(files), ...args)).toEqual({ targets: [BOOK], stderr: '' });
});

test('an entry that is also reached through a symbolic link is read once', async () => {
  const root = project({ 'app.jar': app });
  symlinkSync('app.jar', join(root, 'link.jar'));
  expect(await ask(root, '-cp', 'link.jar:app.jar')).toEqual({ targets: [BOOK], stderr: '' });
});

test('of two classes with one name the first wins, with a warning', async () => {
  const root = project({ 'app.jar': app, 'patch/app/Cart.class': lamps });
  expect(await ask(root, '-cp', 'patch:app.jar')).toEqual({
    targets: [LAMP],
    stderr: `warning: ${root}/app.jar: app.Cart is also in ${root}/patch, which comes first and is used\n`,
  });
  expect((await ask(root, '-cp', 'app.jar:patch')).targets).toEqual([BOOK]);
});

test("a multi-release jar goes by the JDK's version, also for one with an rt.jar", async () => {
  const image = openArchive(jdk.archives[0], jdk.version);
  const root = project({
    'app.jar': zip({
      ...manifest('Multi-Release: true'),
      ...shop.entries(shop.appNames),
      'META-INF/versions/11/app/Cart.class': lamps,
    }),
    'jdk8/release': 'JAVA_VERSION="1.8.0_452"\n',
    'jdk8/jre/lib/rt.jar': zip({ 'java/lang/Object.class': image.readClass('java/lang/Object') }),
  });
  image.close();
  expect(await ask(root, '-cp', 'app.jar', '--jdk', 'jdk8')).toEqual({ targets: [BOOK], stderr: '' });
  expect(await ask(root, '-cp', 'app.jar', '--jdk', jdk.home)).toEqual({ targets: [LAMP], stderr: '' });
});

test("a jar's own reflection metadata is picked up", async () => {
  const metadata = JSON.stringify([{ name: 'app.Cart', fields: [{ name: 'item' }] }]);
  const root = project({
    'app.jar': zip({ ...shop.entries(shop.appNames), 'META-INF/native-image/app/reflect-config.json': metadata }),
  });
  const { stdout } = await devirt(
    ['calls', 'Cart.total', '-cp', 'app.jar', '--jdk', 'none', '--budget', 'none', '--json'],
    root,
  );
  expect(jsonLines(stdout)).toMatchObject([{ verdict: 'polymorphic' }]);
});
