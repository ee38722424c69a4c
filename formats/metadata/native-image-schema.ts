import * as v from 'valibot';
import { descriptorOfJavaType } from '../../protocol/java-types.js';

// The shapes of GraalVM's metadata, from version 19 to 25. Objects are strict, since a misspelt key would otherwise
// drop an exposure.

function isType(name: string): boolean {
  try {
    descriptorOfJavaType(name);
    return true;
  } catch {
    return false;
  }
}

function has(input: unknown, key: string): boolean {
  return typeof input === 'object' && input !== null && key in input;
}

const ignored = v.optional(v.unknown());
const flag = v.optional(v.boolean());
const listOf = <Item extends v.GenericSchema>(item: Item): v.NullishSchema<v.ArraySchema<Item, undefined>, never[]> =>
  v.nullish(v.array(item), []);

/** A generated class can have nearly any name, so only what no class file could hold is refused. */
const className = v.pipe(
  v.string(),
  v.trim(),
  v.check(
    (name) => isType(name) || name.split(/[./]/).every((part) => /^[^\s;[*]+$/.test(part)),
    (issue) => `must name a class, not ${JSON.stringify(issue.input)}`,
  ),
);
const parameterType = v.pipe(
  v.string(),
  v.check(isType, (issue) => `must name a type, not ${JSON.stringify(issue.input)}`),
);
const memberName = v.pipe(
  v.string(),
  v.trim(),
  v.regex(/^(?!\S*\()[^.;[/]+$/, (issue) => `must name a member, not ${JSON.stringify(issue.input)}`),
);

const method = v.strictObject({
  name: memberName,
  parameterTypes: v.nullish(v.array(parameterType)),
  returnType: ignored,
});
const field = v.strictObject({ name: memberName, allowWrite: flag, allowUnsafeAccess: flag });
const proxyType = v.strictObject({ proxy: v.array(className) });
const lambdaType = v.strictObject({
  lambda: v.strictObject({ declaringClass: className, declaringMethod: ignored, interfaces: listOf(className) }),
});
const type = v.lazy((input) => {
  if (has(input, 'lambda')) return lambdaType;
  return typeof input === 'object' ? proxyType : className;
});

const typeEntry = v.pipe(
  v.strictObject({
    name: v.optional(className),
    type: v.optional(type),
    condition: ignored,
    methods: listOf(method),
    fields: listOf(field),
    allDeclaredConstructors: flag,
    allPublicConstructors: flag,
    allDeclaredMethods: flag,
    allPublicMethods: flag,
    allDeclaredFields: flag,
    allPublicFields: flag,
    unsafeAllocated: flag,
    serializable: flag,
    customTargetConstructorClass: v.optional(className),
    // These allow looking at a class, but no use of its members.
    jniAccessible: flag,
    queriedMethods: listOf(method),
    queryAllDeclaredConstructors: flag,
    queryAllPublicConstructors: flag,
    queryAllDeclaredMethods: flag,
    queryAllPublicMethods: flag,
    queryAllDeclaredFields: flag,
    queryAllPublicFields: flag,
    allDeclaredClasses: flag,
    allPublicClasses: flag,
    allRecordComponents: flag,
    allPermittedSubclasses: flag,
    allNestMembers: flag,
    allSigners: flag,
  }),
  v.check((entry) => (entry.name === undefined) !== (entry.type === undefined), 'needs either a "type" or a "name"'),
);

const interfaces = v.array(className);
const proxyEntry = v.strictObject({ interfaces, condition: ignored });
const proxy = v.lazy((input) => (Array.isArray(input) ? interfaces : proxyEntry));
const bundle = v.object({
  name: v.optional(v.string()),
  bundle: v.optional(v.string()),
  locales: listOf(v.string()),
  classNames: listOf(className),
});

/** `reflect-config.json`, `jni-config.json`, `proxy-config.json` and the first form of `serialization-config.json`. */
export const entryList = v.array(
  v.lazy((input) => (Array.isArray(input) || has(input, 'interfaces') ? proxy : typeEntry)),
);

/** `reachability-metadata.json` and the later form of `serialization-config.json`. */
export const sections = v.strictObject({
  reflection: listOf(typeEntry),
  jni: listOf(typeEntry),
  serialization: listOf(typeEntry),
  types: listOf(typeEntry),
  lambdaCapturingTypes: listOf(v.strictObject({ name: className, condition: ignored })),
  proxies: listOf(proxy),
  resources: v.optional(v.lazy((input) => (Array.isArray(input) ? v.array(bundle) : v.object({})))),
  bundles: listOf(bundle),
  globs: ignored,
  foreign: v.optional(v.object({ directUpcalls: listOf(v.object({ class: className, method: memberName })) })),
});

export type TypeEntry = v.InferOutput<typeof typeEntry>;
export type ProxyEntry = v.InferOutput<typeof proxy>;
export type BundleEntry = v.InferOutput<typeof bundle>;
