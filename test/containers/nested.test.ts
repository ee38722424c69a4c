import { expect, test, vi } from 'vitest';
import { NestedJars } from '../../daemon/classfile/containers/nested-jars.js';
import { MemorySource } from '../../daemon/classfile/containers/source.js';
import { Zip } from '../../daemon/classfile/containers/zip.js';
import { zip } from '../support/zip.js';
import { classesOf, expectBadInput, fileWith, MANIFEST, open } from './support.js';

const library = (copy: string) => zip({ 'x/Shared.class': copy, 'x/Too.class': copy, [`${copy}/Own.class`]: copy });

test.each([
  ['stored', { stored: true }],
  ['deflated', {}],
  ['behind a launch script', { stored: true, prefix: '#!/bin/bash\n' }],
])('reads a Spring Boot jar that is %s', (_, options) => {
  const entries = {
    'BOOT-INF/lib/a.jar': zip({ 'a/A.class': 'a', 'app/Main.class': 'hidden', 'META-INF/services/S': 'a.A' }),
    'BOOT-INF/lib/notes.txt': 'not a jar',
    'BOOT-INF/classes/app/Main.class': 'main',
    'BOOT-INF/classes/META-INF/services/S': 'app.Main',
    'loader/Launcher.class': 'launcher',
  };
  const path = fileWith(zip(entries, options));
  const archive = open(path);
  expect(Object.entries(classesOf(archive))).toEqual([
    ['loader/Launcher', 'launcher'],
    ['app/Main', 'main'],
    ['a/A', 'a'],
  ]);
  expect(archive.locationOf('a/A')).toBe(`${path}!/BOOT-INF/lib/a.jar!/a/A.class`);
  expect(archive.resources().map(({ name, location }) => [name, location])).toEqual([
    ['META-INF/services/S', `${path}!/BOOT-INF/classes/META-INF/services/S`],
    ['META-INF/services/S', `${path}!/BOOT-INF/lib/a.jar!/META-INF/services/S`],
  ]);
  expect(archive.warnings).toEqual([
    `${path}!/BOOT-INF/lib/a.jar: app.Main is also in ${path}!/BOOT-INF/classes, which comes first and is used`,
  ]);
});

test.each([
  [
    'paths',
    { 'BOOT-INF/classpath.idx': '- "BOOT-INF/lib/c.jar"\n- "BOOT-INF/lib/gone.jar"\n- "BOOT-INF/lib/b.jar"\n' },
  ],
  ['file names', { 'BOOT-INF/classpath.idx': '- "c.jar"\r\n- "b.jar"\r\n' }],
  ['a place of its own', { [MANIFEST]: 'Spring-Boot-Classpath-Index: order\n', order: '- "c.jar"\n- "b.jar"\n' }],
])('follows a class path index with %s, and warns once for each pair of jars', (_, index) => {
  const jars = Object.fromEntries(['a', 'b', 'c'].map((name) => [`BOOT-INF/lib/${name}.jar`, library(name)]));
  const archive = open(zip({ ...jars, ...index }));
  expect(archive.classNames).toEqual(['x/Shared', 'x/Too', 'c/Own', 'b/Own', 'a/Own']);
  expect(classesOf(archive)['x/Shared']).toBe('c');
  expect(archive.warnings).toEqual([
    expect.stringMatching(/b\.jar: 2 classes, such as x\.Shared, are also in .*c\.jar/),
    expect.stringMatching(/a\.jar: 2 classes, such as x\.Shared, are also in .*c\.jar/),
  ]);
});

test('searches the classes of a war, then lib, then lib-provided', () => {
  const war = zip({
    'WEB-INF/lib-provided/p.jar': library('p'),
    'WEB-INF/lib/l.jar': library('l'),
    'WEB-INF/classes/x/Too.class': 'classes',
  });
  expect(classesOf(open(war))).toEqual({ 'x/Too': 'classes', 'x/Shared': 'l', 'l/Own': 'l', 'p/Own': 'p' });
});

test('chooses the versions of a nested jar by its own manifest', () => {
  const versions = (name: string) => ({ [`${name}.class`]: 'base', [`META-INF/versions/11/${name}.class`]: '11' });
  const war = zip({
    'WEB-INF/lib/a.jar': zip({ [MANIFEST]: 'Multi-Release: true\n', ...versions('A') }),
    'WEB-INF/lib/b.jar': zip(versions('B')),
  });
  expect(classesOf(open(war))).toEqual({ A: '11', B: 'base' });
});

test('opens no jar that a launcher would not', () => {
  const inner = zip({ 'A.class': 'a', 'BOOT-INF/lib/deeper.jar': library('deeper') });
  expect(open(zip({ 'BOOT-INF/lib/a.jar': inner, 'lib/other.jar': library('other') })).classNames).toEqual(['A']);
});

test('names a nested jar that is damaged', () => {
  const path = fileWith(zip({ 'WEB-INF/lib/a.jar': library('a').subarray(0, 100) }));
  expectBadInput(() => open(path), `${path}!/WEB-INF/lib/a.jar`, /corrupt or incomplete/);
});

test('unpacks a nested jar again only after the cache has dropped it', () => {
  const bytes = zip({ a: library('a'), b: library('b'), c: library('c') });
  const outer = new Zip(new MemorySource('war', bytes.length, () => bytes));
  const unpack = vi.spyOn(outer, 'read');
  const nested = new NestedJars(outer, 2 * library('a').length);
  const [a, b, c] = [...outer.entries.values()].map((entry) => nested.open(entry));

  const copies = [b, a, b, c].map((jar) => jar.read(jar.entries.get('x/Shared.class')!).toString());
  expect(copies).toEqual(['b', 'a', 'b', 'c']);
  expect(unpack.mock.calls.map(([entry]) => entry.name)).toEqual(['a', 'b', 'c', 'a', 'c']);
});
