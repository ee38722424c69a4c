import * as v from 'valibot';
import { ALGORITHMS, RUNGS } from './answers.js';
import { DevirtError } from './errors.js';
import { MAX_BATCH } from './limits.js';
import type { Params, Request, RequestName } from './requests.js';
import { live } from './schemas/live.js';
import { amount, count, flag, paths, texts } from './schemas/values.js';
import { analysis, wholeProgram } from './schemas/whole-program.js';
import { EXPORT_FORMATS } from './whole-program.js';

const ITEMS_PER_STEP = 64;

const query = {
  ...wholeProgram,
  algorithm: v.optional(v.picklist(ALGORITHMS)),
  budget: v.optional(v.strictObject({ micros: v.optional(amount), steps: v.optional(count) })),
  maxTargets: v.optional(v.pipe(count, v.minValue(1))),
  hold: flag,
  inlinedInto: v.optional(texts),
  sourcePath: paths,
};
const batch = v.object({ ...query, names: texts, deadlineMicros: v.optional(amount), skipUnmatched: flag });
const load = v.object({
  files: paths,
  classes: v.optional(texts),
  reflection: paths,
  loader: v.optional(v.string()),
  skipUnknown: flag,
  dryRun: flag,
});

const SCHEMAS: { readonly [R in RequestName]: v.GenericSchema<unknown, Params<R>> } = {
  hello: v.object({ version: count, acknowledge: flag }),
  calls: batch,
  aliases: batch,
  alias: v.object({ ...query, a: v.string(), b: v.string() }),
  pointsTo: v.object({ ...query, variable: v.string(), at: v.optional(v.string()) }),
  why: v.object({
    ...query,
    algorithm: v.optional(v.picklist(['auto', ...RUNGS])),
    names: v.pipe(texts, v.minLength(1), v.maxLength(2)),
  }),
  flows: v.object({ ...query, algorithm: v.optional(v.picklist(['auto', ...RUNGS])), variable: v.string() }),
  quote: v.object({ places: texts, sourcePath: paths }),
  redundancies: v.object({ names: texts }),
  analyze: v.object(analysis),
  export: v.object({ ...analysis, format: v.picklist(EXPORT_FORMATS), sourcePath: paths }),
  countPairs: v.object({ main: v.string(), liveness: flag, memoryLimit: v.optional(amount) }),
  load,
  unload: load,
  ...live,
  subscribe: v.object({
    since: v.optional(v.object({ instance: v.string(), revision: count })),
    guards: flag,
    jvms: flag,
  }),
  release: v.object({ guards: v.array(count) }),
  acknowledge: v.object({ revision: count }),
  status: v.object({ wait: flag }),
  stop: v.object({}),
};

const envelope = v.object({ id: count, method: v.string(), params: v.optional(v.unknown(), {}) });

export type Envelope = v.InferOutput<typeof envelope>;

/** Throws `bad-frame`: without an id there is no request to fail. */
export function parseEnvelope(message: unknown): Envelope {
  const parsed = v.safeParse(envelope, message);
  if (!parsed.success) throw new DevirtError('bad-frame', 'a frame must hold a map with a numeric id and a method');
  return parsed.output;
}

/** `skipped` is how many items come before the first of each list. */
export function parseRequest({ id, method, params }: Envelope, skipped = 0): Request {
  if (!Object.hasOwn(SCHEMAS, method)) {
    throw new DevirtError(
      'bad-request',
      `there is no request '${method}'. There are: ${Object.keys(SCHEMAS).join(', ')}`,
    );
  }
  const parsed = v.safeParse(SCHEMAS[method as RequestName], params, { abortEarly: true });
  if (parsed.success) return { id, method, params: parsed.output } as Request;
  const [issue] = parsed.issues;
  const path = v.getDotPath(issue)?.replace(/(?<=^\w+\.)\d+/, (index) => String(Number(index) + skipped));
  throw new DevirtError('bad-request', `${method}: ${path ?? 'params'}: ${issue.message}`);
}

/** As `parseRequest`, but it goes through long lists a few items at a time. */
export function* parseRequestInSteps(envelope: Envelope): Generator<void, Request> {
  const { method, params: given } = envelope;
  const params: Record<string, unknown> = {};
  const long = new Map<string, unknown[]>();
  const schema = Object.hasOwn(SCHEMAS, method) && SCHEMAS[method as RequestName];
  if (!schema || typeof given !== 'object' || given === null) return parseRequest(envelope);
  for (const key of Object.keys((schema as unknown as v.ObjectSchema<v.ObjectEntries, undefined>).entries)) {
    const value = (given as Record<string, unknown>)[key];
    if (Array.isArray(value) && value.length > ITEMS_PER_STEP) long.set(key, value);
    if (value !== undefined) params[key] = long.get(key)?.slice(0, ITEMS_PER_STEP) ?? value;
  }
  const request = parseRequest({ ...envelope, params });
  for (const [key, items] of long) {
    if (items.length > MAX_BATCH)
      throw new DevirtError(
        'bad-request',
        `${method}: ${key}: ${items.length} items are over the limit of ${MAX_BATCH}`,
      );
    const listIn = ({ params }: Request): unknown[] => (params as Record<string, unknown[]>)[key];
    for (let at = ITEMS_PER_STEP; at < items.length; at += ITEMS_PER_STEP) {
      yield;
      const some = { ...params, [key]: items.slice(at, at + ITEMS_PER_STEP) };
      listIn(request).push(...listIn(parseRequest({ ...envelope, params: some }, at)));
    }
  }
  return request;
}
