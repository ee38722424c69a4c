import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { encodeFrame, FrameReader } from '../../protocol/frames.js';
import { parseEnvelope, parseRequest } from '../../protocol/validate.js';
import { devirtJson, jsonLines } from '../support/cli.js';
import { jdkTool } from '../support/java.js';

interface Vector {
  name: string;
  frame: string;
  message?: Record<string, unknown>;
  decodeOnly?: boolean;
  malformed?: boolean;
}

const withBinaries = <T>(value: unknown): T =>
  JSON.parse(JSON.stringify(value), (_, item) =>
    item?.$binary === undefined ? item : Buffer.from(item.$binary, 'hex'),
  );
const vectors = withBinaries<Vector[]>(
  JSON.parse(readFileSync(new URL('../../jvm-agent/vectors.json', import.meta.url), 'utf8')),
);
/** Too long for the file: the wide formats, and every length at which a hash is padded differently. */
const generated = [...Array.from({ length: 130 }, (_, length) => length), 255, 256, 20_000].map((length) => {
  const message =
    length > 200 ? { text: 'x'.repeat(length), bytes: Buffer.alloc(length, 200) } : { b: Buffer.alloc(length, 200) };
  return { message, frame: encodeFrame(message).toString('hex') };
});

let fromJava: (Partial<Vector> & { hash: string })[];
beforeAll(async () => {
  const [{ client }] = await devirtJson(['agent']);
  const source = fileURLToPath(new URL('./Vectors.java', import.meta.url));
  const frames = [...vectors, ...generated].map(({ frame }) => frame);
  fromJava = withBinaries(jsonLines(jdkTool('java', ['-cp', client, source, ...frames])));
});

function decode(frame: string) {
  let decoded: unknown;
  new FrameReader(Infinity).push(Buffer.from(frame, 'hex'), (message) => (decoded = message));
  return decoded;
}

test.each(vectors)('both languages agree on $name', (vector) => {
  const { frame, message, decodeOnly, malformed } = vector;
  const java = fromJava[vectors.indexOf(vector)];
  if (malformed) {
    expect(() => decode(frame)).toThrow('not valid MessagePack');
    return expect(java.malformed).toBe(true);
  }
  expect([decode(frame), java.message]).toEqual([message, message]);
  if (!decodeOnly) expect([encodeFrame(message).toString('hex'), java.frame]).toEqual([frame, frame]);
  if (message?.method) expect(parseRequest(parseEnvelope(decode(frame)))).toEqual(message);
});

test("Java's encoder and its SHA-256 agree with Node's at every length", () => {
  const hashOf = (frame: string) => createHash('sha256').update(frame, 'hex').digest('hex');
  expect(fromJava.slice(vectors.length)).toEqual(generated.map((item) => ({ ...item, hash: hashOf(item.frame) })));
});
