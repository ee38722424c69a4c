import * as v from 'valibot';

/** Other languages' encoders send 64-bit integers, which arrive as `bigint`. */
export const amount = v.pipe(v.union([v.number(), v.pipe(v.bigint(), v.transform(Number))]), v.finite(), v.minValue(0));
export const count = v.pipe(amount, v.safeInteger());
export const flag = v.optional(v.boolean());
export const texts = v.array(v.string());
export const paths = v.optional(
  v.array(v.pipe(v.string(), v.regex(/^(?:\/|[A-Za-z]:[\\/])/, 'a path must be absolute'))),
);
