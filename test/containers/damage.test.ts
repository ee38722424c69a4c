import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openArchive } from '../../daemon/classfile/containers/archive.js';
import { DevirtError } from '../../protocol/errors.js';
import { zip } from '../support/zip.js';
import { image, SHARED_CLASS } from './image-writer.js';
import { classesOf, expectBadInput, fileWith, folderWith, MANIFEST, open } from './support.js';

const entries = { [MANIFEST]: 'Class-Path: a.jar\n', 'a/A.class': 'a'.repeat(200), 'META-INF/services/S': 'a.A' };
const fat = { 'BOOT-INF/lib/a.jar': zip(entries), 'BOOT-INF/classpath.idx': '- "a.jar"\n', 'B.class': 'b' };

const SAMPLES: [string, Buffer][] = [
  ['a jar', zip(entries)],
  ['a ZIP64 jar', zip(entries, { zip64: true })],
  ['a fat jar with stored jars', zip(fat, { stored: true })],
  ['a fat jar behind a launch script', zip(fat, { stored: true, prefix: '#!/bin/sh\n' })],
  ['a fat jar with deflated jars', zip(fat)],
  ['an image', image({ 'm/a/A.class': 'a', 'm/module-info.class': 'm' })],
  ['a compressed image', image({ 'm/a/A.class': 'a'.repeat(200) }, { plugins: ['zip'], bigEndian: true })],
  ['an image with shared strings', image({ 'm/a/A.class': SHARED_CLASS }, { plugins: ['compact-cp'] })],
];

/** `read`, `refused`, or else the error that should not have happened. */
function outcomeOf(path: string, use = true): unknown {
  let archive;
  try {
    archive = openArchive(path, 17);
    if (use) {
      classesOf(archive);
      archive.resources();
    }
    return 'read';
  } catch (error) {
    const plain = error instanceof DevirtError && error.code === 'bad-input' && error.message.startsWith(path);
    return plain ? 'refused' : error;
  } finally {
    archive?.close();
  }
}

describe.each(SAMPLES)('%s', (_, sample) => {
  test('is refused on opening wherever it is cut short', () => {
    const path = fileWith(sample);
    expect(outcomeOf(path)).toBe('read');
    for (let length = sample.length - 1; length >= 0; length--) {
      truncateSync(path, length);
      expect(outcomeOf(path, false), `at ${length} bytes`).toBe('refused');
    }
  });

  test('is read or plainly refused after random damage', () => {
    let seed = 1;
    const below = (limit: number) => (seed = (seed * 48271) % 0x7fffffff) % limit;
    const path = fileWith(sample);
    const outcomes = new Set();
    for (let round = 0; round < 1000; round++) {
      const bytes = Buffer.from(sample);
      for (let edits = 1 + below(3); edits > 0; edits--) {
        const at = below(bytes.length);
        bytes.fill([0, 0xff, below(256)][below(3)], at, Math.min(at + 2 ** below(4), bytes.length));
      }
      writeFileSync(path, bytes, { flag: 'r+' });
      outcomes.add(outcomeOf(path));
    }
    expect(outcomes).toEqual(new Set(['read', 'refused']));
  });
});

test.each([
  ['an empty file', '', /is empty$/],
  ['a page of text', '<html>404 Not Found</html>', /is not a jar, war, jmod or JDK image/],
  ['a file of zeros', Buffer.alloc(100_000), /is not a jar, war, jmod or JDK image/],
  ['half a jar', zip(entries).subarray(0, 150), /still being written/],
])('explains %s', (_, content, cause) => {
  const path = fileWith(content);
  expectBadInput(() => open(path), path, cause);
});

test('explains a folder and a missing file', () => {
  const folder = folderWith();
  expectBadInput(() => open(folder), folder, /is a folder/);
  expectBadInput(() => open(join(folder, 'a.jar')), join(folder, 'a.jar'), /no such file/);
});

test('does not wait for a named pipe', ({ skip }) => {
  const path = join(folderWith(), 'pipe.jar');
  skip(spawnSync('mkfifo', [path]).status !== 0, 'mkfifo cannot run');
  expectBadInput(() => open(path), path, /not a regular file/);
});

test.each([
  ['flags', 8, 2, 1, /is encrypted/],
  ['method', 10, 2, 12, /compression method 12/],
  ['checksum', 16, 4, 0, /checksum does not match/],
  ['compressed size', 20, 4, 5000, /runs past the end/],
  ['size, too small', 24, 4, 10, /cannot be unpacked/],
  ['size, too large', 24, 4, 201, /does not unpack to its recorded size/],
  ['size, beyond deflate', 24, 4, 2 ** 25, /size is impossible/],
  ['size, beyond the limit', 24, 4, 2 ** 31, /2048 MB, and the limit is 64 MB/],
  ['offset', 42, 4, 1, /not where the ZIP directory says/],
])(
  'names an entry whose directory record is wrong in its %s, and still reads the others',
  (_, field, length, value, cause) => {
    const bytes = zip({ 'A.class': 'a'.repeat(200), 'B.class': 'b' });
    bytes.writeUIntLE(value, bytes.indexOf('PK\x01\x02') + field, length);
    const path = fileWith(bytes);
    const archive = open(path);
    expectBadInput(() => archive.readClass('A'), `${path}!/A.class`, cause);
    expect(archive.readClass('B').toString()).toBe('b');
  },
);

test('refuses to unpack a nested jar beyond the limit', () => {
  const bytes = zip({ 'WEB-INF/lib/a.jar': zip(entries) });
  bytes.writeUInt32LE(2 ** 30, bytes.lastIndexOf('PK\x01\x02') + 24);
  const path = fileWith(bytes);
  expectBadInput(() => open(path), `${path}!/WEB-INF/lib/a.jar`, /limit is 512 MB/);
});

test('notices a file that shrinks while it is open', () => {
  const path = fileWith(zip(entries));
  const archive = open(path);
  truncateSync(path, 10);
  expectBadInput(() => archive.readClass('a/A'), path, /has become shorter/);
});

test.skipIf(!existsSync('/dev/fd'))('keeps no descriptor of a file that it refuses', () => {
  const paths = [fileWith('text'), fileWith(zip({ 'WEB-INF/lib/a.jar': 'text' })), folderWith()];
  const before = readdirSync('/dev/fd').length;
  expect(paths.map((path) => outcomeOf(path))).toEqual(['refused', 'refused', 'refused']);
  expect(readdirSync('/dev/fd')).toHaveLength(before);
});
