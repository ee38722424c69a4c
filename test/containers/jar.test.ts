import { describe, expect, test } from 'vitest';
import { zip, type ZipOptions } from '../support/zip.js';
import { classesOf, expectBadInput, fileWith, MANIFEST, open } from './support.js';

const SCRIPT = '#!/bin/sh\nexec java -jar "$0" "$@"\n';

describe('ZIP files', () => {
  const entries = { 'b/B.class': 'b'.repeat(5000), 'a/': '', 'größe/類😀.class': 'wide', 'Empty.class': '' };
  const classes = { 'b/B': 'b'.repeat(5000), 'größe/類😀': 'wide', Empty: '' };

  test.each<[string, ZipOptions]>([
    ['deflated entries', {}],
    ['stored entries', { stored: true }],
    ['data descriptors', { dataDescriptors: true }],
    ['the longest comment', { comment: 'c'.repeat(0xffff) }],
    ['a comment that looks like the end of a ZIP file', { comment: `PK\x05\x06${'\0'.repeat(18)} and more` }],
    ['ZIP64', { zip64: true }],
    ['ZIP64 and data descriptors', { zip64: true, dataDescriptors: true }],
    ['a launch script', { prefix: SCRIPT }],
    ['a launch script and adjusted offsets', { prefix: SCRIPT, adjustOffsets: true }],
    ['a launch script and ZIP64', { prefix: SCRIPT, zip64: true }],
    ['a launch script, ZIP64 and adjusted offsets', { prefix: SCRIPT, zip64: true, adjustOffsets: true }],
    ['another whole archive in front', { prefix: zip({ 'Other.class': '' }, { comment: 'first' }) }],
  ])('reads a jar with %s', (_, options) => {
    const archive = open(zip(entries, options));
    expect(archive.classNames).toEqual(Object.keys(classes));
    expect(classesOf(archive)).toEqual(classes);
  });

  test('ignores padding after the end', () => {
    expect(classesOf(open(Buffer.concat([zip(entries), Buffer.alloc(512)])))).toEqual(classes);
  });

  test('reads a jar without entries', () => {
    expect(open(zip({})).classNames).toEqual([]);
  });

  test('reads more entries than the 16-bit count can hold', () => {
    const many = Array.from({ length: 65_540 }, (_, index): [string, string] => [`C${index}.class`, `${index}`]);
    const archive = open(zip(many, { stored: true }));
    expect(archive.classNames).toHaveLength(65_540);
    expect(archive.readClass('C65539').toString()).toBe('65539');
  });

  test('takes the last of two entries with one name', () => {
    const archive = open(zip(['first', 'last'].map((copy): [string, string] => ['A.class', copy])));
    expect(archive.classNames).toEqual(['A']);
    expect(classesOf(archive)).toEqual({ A: 'last' });
  });

  test('names a class that is not there', () => {
    const path = fileWith(zip(entries));
    expectBadInput(() => open(path).readClass('x/Y'), `${path}!/x/Y.class`, /no such entry/);
  });

  test('does not read through a descriptor that it has closed', () => {
    const archive = open(zip(entries));
    archive.close();
    open(zip(entries));
    expect(() => archive.readClass('b/B')).toThrow(/after closing/);
  });
});

test('keeps metadata apart from classes', () => {
  const metadata = ['module-info.class', 'META-INF/services/a.Service', 'META-INF/native-image/g/a/jni-config.json'];
  const others = [
    'A.class',
    'META-INF/B.class',
    'META-INF/services/x/y',
    'META-INF/native-image/a.properties',
    'a.json',
  ];
  const path = fileWith(zip(Object.fromEntries([...metadata, ...others].map((name) => [name, name]))));
  const archive = open(path);
  expect(archive.classNames).toEqual(['A']);
  expect(archive.resources()).toEqual(
    metadata.map((name) => ({ name, location: `${path}!/${name}`, bytes: Buffer.from(name) })),
  );
});

test('reads only the classes section of a jmod', () => {
  const entries = { 'classes/module-info.class': '', 'classes/a/A.class': 'a', 'lib/B.class': 'b' };
  const path = fileWith(zip(entries, { prefix: 'JM\x01\x00' }));
  const archive = open(path);
  expect(classesOf(archive)).toEqual({ 'a/A': 'a' });
  expect(archive.locationOf('a/A')).toBe(`${path}!/classes/a/A.class`);
  expect(archive.resources().map(({ name }) => name)).toEqual(['module-info.class']);
});

describe('multi-release jars', () => {
  const versions = {
    'META-INF/versions/21/A.class': '21',
    'META-INF/versions/11/A.class': '11',
    'A.class': 'base',
    'META-INF/versions/9/A.class': '9',
    'META-INF/versions/11/New.class': '11',
    'META-INF/versions/8/Eight.class': '8',
    'META-INF/versions/7/Seven.class': '7',
    'META-INF/versions/09/Padded.class': '09',
    'META-INF/versions/9/module-info.class': '9',
    'META-INF/versions/21/module-info.class': '21',
    'META-INF/versions/9/META-INF/services/a.Service': '9',
  };
  const jar = zip({ [MANIFEST]: 'Multi-Release: true\r\n', ...versions });

  test.each([
    [8, { A: 'base' }, []],
    [9, { A: '9', Eight: '8' }, ['9']],
    [17, { A: '11', New: '11', Eight: '8' }, ['9']],
    [25, { A: '21', New: '11', Eight: '8' }, ['21']],
  ])('shows Java %i its own versions', (javaVersion, classes, descriptors) => {
    const archive = open(jar, javaVersion);
    expect(classesOf(archive)).toEqual(classes);
    expect(archive.resources().map(({ name, bytes }) => [name, bytes.toString()])).toEqual(
      descriptors.map((version) => ['module-info.class', version]),
    );
  });

  test('locates the version that it chose', () => {
    expect(open(jar).locationOf('A')).toMatch(/app!\/META-INF\/versions\/11\/A\.class$/);
  });

  test.each([
    ['multi-release: TRUE\r', '11'],
    ['Multi-Release: false\n', 'base'],
    ['Multi-Release: true \n', 'base'],
    ['Multi-Release: tr\n ue\n', 'base'],
    ['Manifest-Version: 1.0\nMulti-Release: true', 'base'],
    ['Manifest-Version: 1.0\n\nName: A.class\nMulti-Release: true\n', 'base'],
    ['', 'base'],
  ])('reads the manifest %j as java does', (manifest, copy) => {
    expect(classesOf(open(zip({ 'meta-inf/manifest.mf': manifest, ...versions }))).A).toBe(copy);
  });
});

describe('Class-Path', () => {
  test.each([
    ['a.jar  lib/b.jar ../classes/', ['a.jar', 'lib/b.jar', '../classes/']],
    ['lib/lo\r\n ng.jar\r\n  next.jar', ['lib/long.jar', 'next.jar']],
    ['my%20lib/%C3%A9.jar c++.jar 100%.jar', ['my lib/é.jar', 'c++.jar', '100%.jar']],
    ['/a.jar file:/b%20c.jar FILE:///d.jar file://localhost/e.jar', ['/a.jar', '/b c.jar', '/d.jar', '/e.jar']],
    ['file:lib/a.jar', ['lib/a.jar']],
    ['', []],
  ])('reads %j', (value, paths) => {
    expect(open(zip({ [MANIFEST]: `Class-Path: ${value}\r\n\r\n` })).manifestClassPath).toEqual(paths);
  });

  test('joins a line that is wrapped inside a character', () => {
    const manifest = Buffer.from('Class-Path: \xc3\n \xa9.jar\n', 'latin1');
    expect(open(zip({ [MANIFEST]: manifest })).manifestClassPath).toEqual(['é.jar']);
  });

  test('warns of a URL that is not a local file', () => {
    const archive = open(zip({ [MANIFEST]: 'Class-Path: https://example.invalid/a.jar b.jar\n' }));
    expect(archive.manifestClassPath).toEqual(['b.jar']);
    expect(archive.warnings).toEqual([expect.stringContaining('https://example.invalid/a.jar is not a local file')]);
  });
});
