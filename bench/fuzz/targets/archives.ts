import { closeSync, constants, ftruncateSync, openSync, writeFileSync } from 'node:fs';
import { openArchive } from '../../../daemon/classfile/containers/archive.js';
import { image, SHARED_CLASS } from '../../../test/containers/image-writer.js';
import { zip, type ZipOptions } from '../../../test/support/zip.js';
import { IN_PLACE, mutated, RESIZING } from '../mutations.js';
import { succeeds, type Target } from '../target.js';

const MUTATIONS = [...IN_PLACE, ...IN_PLACE, ...IN_PLACE, ...RESIZING];
const JAVA_VERSION = 17;

/** `path` is a file that this may overwrite. */
function reader(path: string): Target['accepts'] {
  return (input) => {
    // Emptying the file first would make some file systems write it to the disk each time.
    const file = openSync(path, constants.O_WRONLY | constants.O_CREAT);
    writeFileSync(file, input);
    ftruncateSync(file, input.length);
    closeSync(file);
    return succeeds(() => {
      const archive = openArchive(path, JAVA_VERSION);
      try {
        // As when indexing, one bad entry does not keep the others from being read.
        for (const name of archive.classNames) succeeds(() => archive.readClass(name), 'bad-input');
        archive.resources();
      } finally {
        archive.close();
      }
    }, 'bad-input');
  };
}

export function zipTarget(path: string): Target {
  const plain = {
    'META-INF/MANIFEST.MF': 'Multi-Release: true\r\nClass-Path: a%20b.jar file:\r\n //host/c.jar\r\n\r\nName: x\r\n',
    'a/A.class': 'a'.repeat(200),
    'META-INF/versions/11/a/A.class': 'b',
    'META-INF/services/S': 'a.A',
  };
  const fat = { 'BOOT-INF/lib/a.jar': zip(plain), 'BOOT-INF/classpath.idx': '- "a.jar"\n', 'B.class': 'b' };
  const kinds: [Record<string, string | Buffer>, ZipOptions][] = [
    [plain, { comment: 'PK' }],
    [plain, { zip64: true, dataDescriptors: true }],
    [{ 'classes/a/A.class': 'a', 'classes/module-info.class': 'm' }, { prefix: 'JM\x01\x00' }],
    [fat, { stored: true, prefix: '#!/bin/sh\n' }],
    [fat, {}],
  ];
  const seeds = kinds.map(([entries, options]) => ({ entries, options, bytes: zip(entries, options) }));
  return {
    generate(random) {
      const { entries, options, bytes } = random.pick(seeds);
      if (random.below(5) > 0) return mutated(bytes, MUTATIONS, random);
      // A checksum keeps damage from the readers of manifests and nested jars, unless it comes before the packing.
      const [name, content] = random.pick(Object.entries(entries));
      return zip({ ...entries, [name]: mutated(Buffer.from(content), MUTATIONS, random) }, options);
    },
    accepts: reader(path),
  };
}

export function imageTarget(path: string): Target {
  const seeds = [
    image({ 'm/a/A.class': 'a', 'm/module-info.class': 'm', 'packages/a': 'p' }),
    image({ 'm/a/A.class': 'a'.repeat(200) }, { plugins: ['zip'], bigEndian: true }),
    image({ 'm/a/A.class': SHARED_CLASS }, { plugins: ['compact-cp'] }),
    image({ 'm/a/A.class': SHARED_CLASS }, { plugins: ['compact-cp', 'zip'] }),
  ];
  return { generate: (random) => mutated(random.pick(seeds), MUTATIONS, random), accepts: reader(path) };
}
