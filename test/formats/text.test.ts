import { join } from 'node:path';
import { expect, it } from 'vitest';
import { expandArgFiles } from '../../formats/argfile.js';
import { readClassLoadLog } from '../../formats/class-load-log.js';
import { readHotMethods } from '../../formats/hot-methods.js';
import { parseReflection } from '../../formats/reflection.js';
import { decodeText, readText } from '../../formats/text.js';
import { scratchFolder } from './files.js';

const TEXT = 'shop.Größe\nshop.Œuvre\n';
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const latin1 = (text: string) => Buffer.from(text, 'latin1');
const { folder, write } = scratchFolder();

it.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 files with marks, joined', Buffer.from('\ufeffshop.Größe\n\ufeffshop.Œuvre\n')],
  ['UTF-16LE with a mark', utf16(`\ufeff${TEXT}`)],
  ['UTF-16BE with a mark', utf16(`\ufeff${TEXT}`).swap16()],
  ['UTF-16LE', utf16(TEXT)],
  ['UTF-16BE', utf16(TEXT).swap16()],
  ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
  ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
  ['Windows-1252', latin1('shop.Größe\nshop.\x8cuvre\n')],
  ['UTF-8 mixed with Windows-1252', Buffer.concat([Buffer.from('shop.Größe\n'), latin1('shop.\x8cuvre\n')])],
  ['colours', Buffer.from(`\x1b[1;32m${TEXT}\x1b[0m`)],
])('decodes %s', (_, bytes) => {
  expect(decodeText(bytes)).toBe(TEXT);
});

it("decodes the JVM's modified UTF-8", () => {
  expect(decodeText(Uint8Array.of(0x61, 0xed, 0xa0, 0xbd, 0xed, 0xb8, 0x80))).toBe('a😀');
});

it('takes a no-break space for a space', () => {
  expect(decodeText(Buffer.from('a\u00a0b'))).toBe('a b');
});

it('refuses a name in another code page, but not other text in it', () => {
  const cyrillic = '\xca\xed\xe8\xe3\xe0';
  const log = (text: string) => write('legacy.log', latin1(text));
  expect(readClassLoadLog(log(`${cyrillic}[class,load] a.B source: x`))).toEqual([{ name: 'a/B' }]);
  expect(() => readClassLoadLog(log(`[class,load] a.${cyrillic} source: x`))).toThrow('save the file as UTF-8');
  expect(() => readHotMethods(log(`a.${cyrillic}::run`))).toThrow('save the file as UTF-8');
  expect(() => parseReflection(readText(log(`[["a.${cyrillic}"]]`)), 'x')).toThrow('save the file as UTF-8');
  expect(() => expandArgFiles([`@${log(cyrillic)}`])).toThrow('save the file as UTF-8');
});

it('names the file and the cause', () => {
  expect(() => readText(join(folder, 'absent'))).toThrow(`${join(folder, 'absent')}: no such file or folder`);
  expect(() => readText(folder)).toThrow(`${folder}: is a folder`);
});
