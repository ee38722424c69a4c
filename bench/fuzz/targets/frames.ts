import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { finish } from '../../../daemon/program/world.js';
import { encodeFrame, FrameReader, Undecoded } from '../../../protocol/frames.js';
import { parseEnvelope, parseRequest, parseRequestInSteps } from '../../../protocol/validate.js';
import { ROOT } from '../../folders.js';
import { IN_PLACE, inserting, mutated, repeating, RESIZING } from '../mutations.js';
import { succeeds, type Target } from '../target.js';

const HEADER = 4;
const REQUESTS = {
  calls: { names: ['Cart.total', 'a.*'], budget: { steps: 50, micros: 0.5 }, inlinedInto: ['A.b@1'], hold: false },
  why: { names: ['Cart.java:42'], algorithm: 'regular', maxTargets: 2 },
  load: { files: ['/a.jar'], classes: ['A'], dryRun: true },
  export: { format: 'dot', select: ['turner'], memoryLimit: 2 ** 40 },
  // With so many lists it is decoded in steps, as a long request is.
  release: { guards: Array(70).fill(300), unknown: Array(33).fill([]) },
  subscribe: { since: { instance: 'x', revision: 70_000 } },
};
/** Nil, empty and nested collections, a 64-bit integer, NaN, binary data, an extension, and `__proto__`. */
const VALUES = 'c0 90 80 91 81a161 81c0 8190 cfffffffffffffffff cb7ff8000000000000 c40100 d40000 a95f5f70726f746f5f5f';
const values = VALUES.split(' ').map((hex) => Buffer.from(hex, 'hex'));

/** From bytes on the socket to a validated request. */
export function frameTarget(): Target {
  const vectors = JSON.parse(readFileSync(join(ROOT, 'jvm-agent/vectors.json'), 'utf8')) as { frame: string }[];
  const seeds = [
    ...vectors.map(({ frame }) => Buffer.from(frame, 'hex')).filter(({ length }) => length < 1000),
    ...Object.entries(REQUESTS).map(([method, params]) => encodeFrame({ id: 1, method, params })),
  ];
  const mutations = [...IN_PLACE, ...RESIZING, inserting(values), repeating];
  return {
    generate(random) {
      const frame = mutated(random.pick(seeds), mutations, random);
      if (frame.length < HEADER || random.below(8) === 0) return Buffer.concat([frame, random.pick(seeds)]);
      const whole = Buffer.from(frame);
      whole.writeUInt32BE(frame.length - HEADER);
      return whole;
    },
    accepts(input) {
      const reader = FrameReader.ofRequests();
      let requests = 0;
      const take = (message: unknown): void => {
        const parse = (): unknown =>
          message instanceof Undecoded
            ? finish(parseRequestInSteps(parseEnvelope(finish(message.decode()))))
            : parseRequest(parseEnvelope(message));
        if (succeeds(parse, 'bad-request')) requests++;
      };
      const cut = (input.at(-1) ?? 0) % (input.length + 1);
      const read = (): void =>
        [input.subarray(0, cut), input.subarray(cut)].forEach((chunk) => reader.push(chunk, take));
      return succeeds(read, 'bad-frame') && requests > 0;
    },
  };
}
