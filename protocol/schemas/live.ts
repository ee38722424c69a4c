import * as v from 'valibot';
import { amount, count, flag, texts } from './values.js';

const SHA_256_BYTES = 32;

const bytes = v.instance(Uint8Array, 'it must be binary');
const hash = v.optional(
  v.pipe(
    bytes,
    v.check(({ length }) => length === SHA_256_BYTES, `a hash has ${SHA_256_BYTES} bytes`),
  ),
);
const name = v.pipe(v.string(), v.nonEmpty());

const definition = v.pipe(
  v.object({
    name,
    hash,
    bytes: v.optional(bytes),
    shape: v.optional(v.object({ superclass: name, interfaces: v.array(name), uses: v.array(name) })),
    loader: v.optional(count),
    jdk: flag,
    hidden: flag,
    replaces: hash,
  }),
  v.check(
    ({ hash, bytes, shape }) => [hash, bytes, shape].filter(Boolean).length === 1,
    'a class needs exactly one of hash, bytes and shape',
  ),
);

const exposure = v.object({
  kind: v.picklist(['method', 'field']),
  owner: name,
  name,
  parameters: v.optional(v.string()),
});

const wrong = v.object({
  site: name,
  guard: count,
  proof: v.optional(name),
  targets: texts,
  receiver: name,
  actual: name,
});

export const live = {
  attach: v.object({ pid: count, name: v.string(), uptime: v.optional(amount), keep: flag, audit: flag }),
  define: v.object({ classes: v.array(definition), prompt: flag }),
  expose: v.object({ members: v.array(exposure), own: flag, prompt: flag }),
  report: v.object({
    hot: v.optional(texts),
    audited: v.optional(count),
    wrong: v.optional(v.array(wrong)),
    exiting: flag,
  }),
};
