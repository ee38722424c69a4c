import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { findJdk } from '../../daemon/classfile/containers/jdk.js';
import { image, SHARED_CLASS } from './image-writer.js';
import { classesOf, expectBadInput, fileWith, folderWith, open } from './support.js';

describe.each([false, true])('an image with bigEndian %s', (bigEndian) => {
  test.each([[[]], [['zip']]])('lists and reads its modules under the plugins %j', (plugins) => {
    const resources = {
      'one/module-info.class': 'one',
      'one/p/q/A.class': 'a',
      'one/p/text.properties': '',
      'two/module-info.class': 'two',
      'two/é/類😀.class': 'wide',
      'two/META-INF/services/p.Service': 'é.類',
      'packages/p.class': 'the listing of a package with an odd name',
    };
    const path = fileWith(image(resources, { bigEndian, plugins }));
    const archive = open(path);
    expect(classesOf(archive)).toEqual({ 'p/q/A': 'a', 'é/類😀': 'wide' });
    expect(archive.locationOf('p/q/A')).toBe(`${path}!/one/p/q/A.class`);
    expect(archive.resources().map(({ name, location, bytes }) => [name, location, bytes.toString()])).toEqual([
      ['module-info.class', `${path}!/one/module-info.class`, 'one'],
      ['module-info.class', `${path}!/two/module-info.class`, 'two'],
      ['META-INF/services/p.Service', `${path}!/two/META-INF/services/p.Service`, 'é.類'],
    ]);
  });

  test.each([[['compact-cp']], [['compact-cp', 'zip']]])('restores shared strings under %j', (plugins) => {
    expect(open(image({ 'm/A.class': SHARED_CLASS }, { bigEndian, plugins })).readClass('A')).toEqual(SHARED_CLASS);
  });
});

test.each([
  [['lz4'], /plugin "lz4", which is not known/],
  [Array(5).fill('zip'), /compressed more than 4 times/],
])('refuses a resource under the plugins %j', (plugins, cause) => {
  const path = fileWith(image({ 'm/A.class': 'a' }, { plugins }));
  expectBadInput(() => open(path).readClass('A'), `${path}!/m/A.class`, cause);
});

test('refuses an image of a later format', () => {
  const bytes = image({ 'm/A.class': 'a' });
  bytes.writeUInt32LE(2 << 16, 4);
  const path = fileWith(bytes);
  expectBadInput(() => open(path), path, /format 2/);
});

describe('the installed JDK', () => {
  const jdk = findJdk();
  const CLASS_MAGIC = 0xcafebabe;

  test('has a java.lang.Object of its own version', () => {
    const bytes = open(jdk.archives[0], jdk.version).readClass('java/lang/Object');
    expect([bytes.readUInt32BE(0), bytes.readUInt16BE(6)]).toEqual([CLASS_MAGIC, jdk.version + 44]);
  });

  test('has the same classes in a jmod as in its image', ({ skip }) => {
    const path = join(jdk.home, 'jmods', 'java.sql.jmod');
    skip(!existsSync(path), 'this JDK has no jmods');
    const [jmod, modules] = [open(path), open(jdk.archives[0])];
    const inModule = modules.classNames.filter((name) => modules.locationOf(name).includes('!/java.sql/'));
    expect(jmod.classNames.toSorted()).toEqual(inModule.toSorted());
    expect(jmod.readClass('java/sql/Driver')).toEqual(modules.readClass('java/sql/Driver'));
  });

  test.for(['1', '2'])('reads the same after jlink --compress=%s', (level, { skip }) => {
    const output = join(folderWith(), 'image');
    const options = ['--add-modules', 'java.base', `--compress=${level}`, '--output', output];
    skip(spawnSync(join(jdk.home, 'bin', 'jlink'), options).status !== 0, 'jlink cannot run with these options');

    const [linked, original] = [open(join(output, 'lib', 'modules')), open(jdk.archives[0])];
    // jlink generates some classes of java.lang.invoke and jdk.internal anew.
    const names = original.classNames.filter((name) => /!\/java\.base\/java\/(?!lang)/.test(original.locationOf(name)));
    expect(names.length).toBeGreaterThan(500);
    expect(names.filter((name) => !linked.readClass(name).equals(original.readClass(name)))).toEqual([]);
  });
});
