import { isUtf8 } from 'node:buffer';
import { readFileSync, readSync } from 'node:fs';
import { badInput, causeOf, systemCode } from '../protocol/errors.js';

const STANDARD_INPUT = '-';

/** Windows-1252 from 0x80 to 0x9f, where it differs from Latin-1. Node 20's own decoder confuses the two. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const UTF8_SEQUENCE = String.raw`[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}`;
const NON_ASCII = new RegExp(String.raw`${UTF8_SEQUENCE}|((?:(?!${UTF8_SEQUENCE})[\x80-\xff]){1,64})`, 'g');
const UNREADABLE = '\ufffd';
/** Byte-order marks, also where files were joined; a terminal's colours; the end-of-file mark of DOS. */
// eslint-disable-next-line no-control-regex
const INVISIBLE = /\ufeff|\x1b\[[\d;]*[A-Za-z]|\x1a/g;
const SNIFFED_BYTES = 4096;

/** Text as people and their shells save it, with `\n` for every line end. */
export function decodeText(bytes: Uint8Array): string {
  return decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength))
    .replace(INVISIBLE, '')
    .replaceAll('\xa0', ' ')
    .replace(/\r\r?\n|\r/g, '\n');
}

/** Refuses a name that `decodeText` could not decode, since it would match nothing. `where` starts the message. */
export function checkReadable(name: string, where = ''): void {
  if (name.includes(UNREADABLE)) throw badInput(`${where}'${name}' is in an unknown encoding; save the file as UTF-8`);
}

export function readText(path: string): string {
  return naming(path, () => decodeText(readBytes(path)));
}

export function readBytes(path: string): Buffer {
  return path === STANDARD_INPUT ? readStandardInput() : readFileSync(path);
}

/** Runs a reader, and reports its failure as bad input that names the file. */
export function naming<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const tooLarge = ['ERR_STRING_TOO_LONG', 'ERR_FS_FILE_TOO_LARGE'].includes(systemCode(error) ?? '');
    const cause = tooLarge ? 'is over 512 MB; cut it down to the lines that matter' : causeOf(error);
    throw badInput(`${path === STANDARD_INPUT ? 'standard input' : path}: ${cause}`);
  }
}

function readStandardInput(): Buffer {
  const chunks: Buffer[] = [];
  const buffer = Buffer.alloc(1 << 16);
  for (;;) {
    try {
      const length = readSync(0, buffer);
      if (length === 0) return Buffer.concat(chunks);
      chunks.push(Buffer.from(buffer.subarray(0, length)));
    } catch (error) {
      if (systemCode(error) === 'EOF') return Buffer.concat(chunks);
      // A pipe that someone made non-blocking has nothing yet.
      if (systemCode(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

function decode(bytes: Buffer): string {
  const utf16 = utf16Order(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  return isUtf8(bytes) ? bytes.toString('utf8') : bytes.toString('latin1').replace(NON_ASCII, decodeSequence);
}

/** Without a mark, UTF-16 shows in the zero halves of its ASCII characters, of which all these formats are full. */
function utf16Order(bytes: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const length = Math.min(bytes.length, SNIFFED_BYTES);
  const zeros = [0, 0];
  for (let i = 0; i < length; i++) if (bytes[i] === 0) zeros[i % 2]++;
  if (Math.abs(zeros[0] - zeros[1]) * 16 <= length) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/**
 * One log can mix encodings: the JVM writes names in modified UTF-8, and the program writes in the console's code
 * page. So each sequence is decoded by itself.
 */
function decodeSequence(sequence: string, legacy: string | undefined): string {
  if (legacy !== undefined) return decodeLegacy(legacy);
  // Modified UTF-8 encodes each half of a surrogate pair in three bytes (JVMS §4.4.7).
  if (sequence.charCodeAt(0) === 0xed) {
    return String.fromCharCode(0xd000 | ((sequence.charCodeAt(1) & 0x3f) << 6) | (sequence.charCodeAt(2) & 0x3f));
  }
  return Buffer.from(sequence, 'latin1').toString('utf8');
}

/** Western text has an accented letter or two between ASCII ones. Anything else is some other code page. */
function decodeLegacy(run: string): string {
  const guess = run.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]);
  return /^(?:\p{L}{1,2}|\xa0+)$/u.test(guess) ? guess : UNREADABLE;
}
