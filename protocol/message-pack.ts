import { Packr } from 'msgpackr';
import { MAX_NESTING, MAX_TEXT_BYTES, MAX_VALUES } from './limits.js';

/** These settings make it plain MessagePack, which any language can read. */
const OPTIONS = { useRecords: false, variableMapSize: true, skipValues: [undefined] };
export const codec = new Packr(OPTIONS);

const VALUES_PER_STEP = 32;

type Follows = 'nothing' | 'bytes' | 'text' | 'items' | 'pairs';

/** For the first bytes 0xc4 to 0xdf: how many bytes give a size, or hold a value, and what follows them. */
const WIDE: Readonly<Record<number, readonly [width: number, follows: Follows]>> = {
  0xc4: [1, 'bytes'],
  0xc5: [2, 'bytes'],
  0xc6: [4, 'bytes'],
  0xca: [4, 'nothing'],
  0xcb: [8, 'nothing'],
  0xcc: [1, 'nothing'],
  0xcd: [2, 'nothing'],
  0xce: [4, 'nothing'],
  0xcf: [8, 'nothing'],
  0xd0: [1, 'nothing'],
  0xd1: [2, 'nothing'],
  0xd2: [4, 'nothing'],
  0xd3: [8, 'nothing'],
  0xd9: [1, 'text'],
  0xda: [2, 'text'],
  0xdb: [4, 'text'],
  0xdc: [2, 'items'],
  0xdd: [4, 'items'],
  0xde: [2, 'pairs'],
  0xdf: [4, 'pairs'],
};

/** A message that is well formed, and past a limit. */
export class OverLimit extends Error {}

/**
 * The decoder would act on its own extensions, and allocate whatever size a list claims to have. Returns how many lists
 * and maps there are, which is at least how deep they nest.
 */
export function assertPlain(bytes: Buffer): number {
  let [at, containers] = [0, 0];
  for (let owed = 1; owed > 0; owed--) {
    if (owed > bytes.length - at) throw new Error('it ends too early');
    const lead = bytes[at++];
    if (lead < 0x80 || lead >= 0xe0 || lead === 0xc0 || lead === 0xc2 || lead === 0xc3) continue;
    if (lead < 0xa0) {
      owed += lead < 0x90 ? 2 * (lead & 0x0f) : lead & 0x0f;
      containers++;
    } else if (lead < 0xc0) at += lead & 0x1f;
    else {
      if (!(lead in WIDE)) throw new Error('it uses an extension');
      const [width, follows] = WIDE[lead];
      const size = follows === 'nothing' ? 0 : bytes.readUIntBE(at, width);
      at += follows === 'bytes' || follows === 'text' ? width + size : width;
      owed += follows === 'items' ? size : follows === 'pairs' ? 2 * size : 0;
      if (lead >= 0xdc) containers++;
    }
  }
  if (at !== bytes.length) throw new Error('its length is not that of its content');
  return containers;
}

/** Decodes a request within the limits, a few values at a time. */
export function* decodeInSteps(bytes: Buffer): Generator<void, unknown> {
  const whole: unknown[] = [];
  /** The lists and maps that are not complete yet. A map's keys and values alternate. */
  const open = [{ values: whole, wanted: 1, isMap: false }];
  let [at, promised] = [0, 1];
  for (let count = 1; whole.length === 0; count++) {
    const { follows, size, end } = headAt(bytes, at);
    if (follows === 'items' || follows === 'pairs') {
      const wanted = follows === 'pairs' ? 2 * size : size;
      if (wanted > bytes.length - end) throw new Error('it ends too early');
      if (open.length > MAX_NESTING) throw new OverLimit(`nests lists and maps more than ${MAX_NESTING} deep`);
      if ((promised += wanted) > MAX_VALUES) throw new OverLimit(`holds more than ${MAX_VALUES} values`);
      open.push({ values: [], wanted, isMap: follows === 'pairs' });
      at = end;
    } else {
      if (size > bytes.length - end) throw new Error('it ends too early');
      if (follows === 'text' && size > MAX_TEXT_BYTES)
        throw new OverLimit(`holds a text of more than ${MAX_TEXT_BYTES} bytes`);
      open[open.length - 1].values.push(codec.unpack(bytes.subarray(at, (at = end + size))));
    }
    for (let last; open.length > 1 && (last = open[open.length - 1]).values.length === last.wanted;) {
      const value = last.isMap ? yield* mapOf(last.values) : last.values;
      open.pop();
      open[open.length - 1].values.push(value);
    }
    if (count % VALUES_PER_STEP === 0) yield;
  }
  if (at !== bytes.length) throw new Error('its length is not that of its content');
  return whole[0];
}

/** What begins at `at`: `size` of what `follows` come after `end`. */
function headAt(bytes: Buffer, at: number): { follows: Follows; size: number; end: number } {
  if (at >= bytes.length) throw new Error('it ends too early');
  const [lead, end] = [bytes[at], at + 1];
  if (lead >= 0x80 && lead < 0xa0) return { follows: lead < 0x90 ? 'pairs' : 'items', size: lead & 0x0f, end };
  if (lead >= 0xa0 && lead < 0xc0) return { follows: 'text', size: lead & 0x1f, end };
  if (lead <= 0xc0 || lead >= 0xe0 || lead === 0xc2 || lead === 0xc3) return { follows: 'nothing', size: 0, end };
  if (!(lead in WIDE)) throw new Error('it uses an extension');
  const [width, follows] = WIDE[lead];
  if (width > bytes.length - end) throw new Error('it ends too early');
  return { follows, size: follows === 'nothing' ? 0 : bytes.readUIntBE(end, width), end: end + width };
}

/** No request has a key that is not a text, or one that would set the prototype. */
function* mapOf(values: readonly unknown[]): Generator<void, Record<string, unknown>> {
  const map: Record<string, unknown> = {};
  for (let at = 0; at < values.length; at += 2) {
    const key = values[at];
    if (typeof key === 'string' && key !== '__proto__') map[key] = values[at + 1];
    if (at > 0 && at % VALUES_PER_STEP === 0) yield;
  }
  return map;
}
