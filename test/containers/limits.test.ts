import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Assembler } from '../support/assembler.js';
import { devirt, jsonLines } from '../support/cli.js';
import { zip } from '../support/zip.js';
import { image } from './image-writer.js';
import { expectBadInput, fileWith, folderWith, MANIFEST, open } from './support.js';

const MB = 2 ** 20;
const END_LENGTH = 22;
const NUMBER = '#######';

/** An archive whose directory lists the same bytes many times, each under a name with another number in it. */
function overlapping(name: string, content: string | Buffer, times: number, stored = false) {
  const single = zip({ [name]: content }, { stored });
  const start = single.lastIndexOf('PK\x01\x02');
  const record = single.subarray(start, -END_LENGTH);
  const directory = Buffer.alloc(record.length * times, record);
  const at = record.indexOf(NUMBER);
  for (let copy = 0; copy < times; copy++) directory.write(String(copy), copy * record.length + at);
  const end = Buffer.from(single.subarray(-END_LENGTH));
  end.writeUInt32LE(directory.length, 12);
  return Buffer.concat([single.subarray(0, start), directory, end]);
}

const library = (content: Buffer, times: number) => overlapping(`BOOT-INF/lib/${NUMBER}.jar`, content, times, true);

test.each([
  ['classes that unpack to too much', () => overlapping(`${NUMBER}.class`, Buffer.alloc(MB), 5000), /limit is 4096 MB/],
  ['as much in nested jars', () => library(overlapping(`${NUMBER}.class`, Buffer.alloc(MB), 100), 50), /4096 MB/],
  ['too many entries in nested jars', () => library(overlapping(NUMBER, '', 2000), 2000), /entries .* 1,000,000$/],
  ['too many nested jars', () => library(zip({}), 10_001), /nested jars than the limit of 10,000$/],
  ['too much index in nested jars', () => library(overlapping(NUMBER.padEnd(60_000), '', 100), 50), /index .* 256 MB$/],
])('a small archive with %s is refused on opening', (_, make, cause) => {
  const path = fileWith(make());
  expectBadInput(() => open(path), path, cause);
});

test('entries may share their bytes within the limits', () => {
  expect(open(overlapping(`${NUMBER}.class`, 'a', 3)).classNames).toHaveLength(3);
});

test('a manifest has a limit of its own', () => {
  const path = fileWith(zip({ [MANIFEST]: Buffer.alloc(17 * MB) }));
  expectBadInput(() => open(path), `${path}!/${MANIFEST}`, /limit is 16 MB/);
});

test('an image with too many entries is refused from its header', () => {
  const bytes = image({ 'm/A.class': 'a' });
  bytes.writeUInt32LE(2_000_000, 16);
  const path = fileWith(bytes);
  truncateSync(path, 20 * MB);
  expectBadInput(() => open(path), path, /more entries than the limit/);
});

test('in a folder, a file past the limit is left out, and large ones are read', async () => {
  const padding = 9 * MB;
  const large = (name: string) => {
    const code = 'aload_0, invokevirtual java/lang/Object.hashCode()I, ireturn';
    const bytes = new Assembler(name, { attributes: { Padding: [] } }).method('test(LA;)I', code).bytes();
    bytes.writeUInt32BE(padding, bytes.length - 4);
    return [`${name}.class`, Buffer.concat([bytes, Buffer.alloc(padding)])];
  };
  const names = ['A', 'B', 'C'];
  const folder = folderWith({ ...Object.fromEntries(names.map(large)), 'Huge.class': '' });
  truncateSync(join(folder, 'Huge.class'), 1024 * MB);
  const store = join(folderWith(), 'store.db');
  const { stdout, stderr } = await devirt([
    'calls',
    ...names,
    '-cp',
    folder,
    '--jdk',
    'none',
    '--store',
    store,
    '--json',
  ]);
  expect(jsonLines(stdout).map(({ site }) => site[0])).toEqual(names);
  expect(stderr).toMatch(/^warning: .*Huge\.class: the class would take 1024 MB, and the limit is 64 MB.*\n$/);
});
