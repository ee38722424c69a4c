import { ANY, type Exposure, type Reflection } from '../../protocol/exposure.js';
import { descriptorOfParameters, internalName } from '../../protocol/java-types.js';
import { JsonFile } from './json.js';
import { type BundleEntry, entryList, type ProxyEntry, sections, type TypeEntry } from './native-image-schema.js';

type Member = Omit<Exposure, 'owner'>;

const CONSTRUCTORS: Member = { kind: 'method', name: '<init>' };
const NO_ARGUMENT_CONSTRUCTOR: Member = { ...CONSTRUCTORS, parameters: '()' };
const METHODS: Member = { kind: 'method', name: ANY };
const FIELDS: Member = { kind: 'field', name: ANY };

/** What object streams reach. The methods without parameters are `readResolve` and its kin, and a record's accessors. */
const SERIALISED: readonly Member[] = [
  CONSTRUCTORS,
  FIELDS,
  { ...METHODS, parameters: '()' },
  ...['readObject', 'writeObject', 'readExternal', 'writeExternal'].map((name): Member => ({ kind: 'method', name })),
];
const DESERIALISE_LAMBDA: Member = { kind: 'method', name: '$deserializeLambda$' };

/** Any of GraalVM's JSON files. Conditions are taken as met, since a class may be loaded at any time. */
export function parseNativeImageMetadata(text: string, location: string): Reflection {
  const file = new JsonFile(text, location);
  const declared = new Declarations();
  if (Array.isArray(file.value)) {
    const serialised = isSerialisationList(file.value, location);
    for (const entry of file.as(entryList)) {
      if (Array.isArray(entry) || 'interfaces' in entry) declared.addProxy(entry);
      else declared.addType(entry, serialised);
    }
    return declared.result();
  }

  const all = file.as(sections);
  for (const entry of [...all.reflection, ...all.jni]) declared.addType(entry, false);
  for (const entry of [...all.serialization, ...all.types]) declared.addType(entry, true);
  for (const entry of all.proxies) declared.addProxy(entry);
  for (const { name } of all.lambdaCapturingTypes) declared.expose(name, [DESERIALISE_LAMBDA]);
  for (const entry of [...all.bundles, ...(Array.isArray(all.resources) ? all.resources : [])])
    declared.addBundle(entry);
  for (const upcall of all.foreign?.directUpcalls ?? []) {
    declared.expose(upcall.class, [{ kind: 'method', name: upcall.method }]);
  }
  return declared.result();
}

/**
 * The first form of `serialization-config.json` is a list of bare names, which in `reflect-config.json` would expose
 * nothing. Only the file's name tells the two apart, and where it does not, exposing is the sound choice.
 */
function isSerialisationList(entries: readonly unknown[], location: string): boolean {
  const fileName = location.split(/[/\\!]/).pop() ?? '';
  if (/seriali[sz]/i.test(fileName)) return true;
  if (/reflect|jni/i.test(fileName)) return false;
  const keys = entries.flatMap((entry) => Object.keys(entry ?? {}));
  return keys.every((key) => ['name', 'type', 'condition', 'customTargetConstructorClass'].includes(key));
}

function membersOf(entry: TypeEntry): Member[] {
  const members = entry.methods.map(({ name, parameterTypes }): Member => {
    return { kind: 'method', name, ...(parameterTypes && { parameters: descriptorOfParameters(parameterTypes) }) };
  });
  // A field that is only read still lets its value escape.
  for (const { name } of entry.fields) members.push({ kind: 'field', name });
  if (entry.allDeclaredConstructors || entry.allPublicConstructors || entry.unsafeAllocated) members.push(CONSTRUCTORS);
  if (entry.allPublicMethods) members.push({ ...METHODS, inherited: true });
  if (entry.allDeclaredMethods) members.push(METHODS);
  if (entry.allPublicFields) members.push({ ...FIELDS, inherited: true });
  if (entry.allDeclaredFields) members.push(FIELDS);
  return members;
}

class Declarations {
  private readonly members = new Map<string, Exposure>();
  private readonly proxies = new Map<string, string[]>();

  addType(entry: TypeEntry, inSerialisation: boolean): void {
    const type = entry.type ?? entry.name ?? '';
    const { customTargetConstructorClass } = entry;
    const serialised = inSerialisation || entry.serializable || customTargetConstructorClass !== undefined;
    const members = membersOf(entry);
    if (typeof type === 'string') {
      // GraalVM has been of two minds on whether registering a `type` opens its fields, so here it does.
      if (entry.type !== undefined && entry.allDeclaredFields !== false) members.push(FIELDS);
      this.expose(type, serialised ? [...members, ...SERIALISED] : members);
    } else if ('proxy' in type) {
      this.addProxy(type.proxy);
    } else {
      // A lambda's class has no name to expose it by, so its interfaces and the class with its body stand in.
      const { declaringClass, interfaces } = type.lambda;
      if (serialised) this.expose(declaringClass, [DESERIALISE_LAMBDA]);
      if (members.length > 0) {
        this.expose(declaringClass, [METHODS]);
        for (const name of interfaces) this.expose(name, [{ ...METHODS, inherited: true }]);
      }
    }
    if (customTargetConstructorClass) this.expose(customTargetConstructorClass, [NO_ARGUMENT_CONSTRUCTOR]);
  }

  addProxy(entry: ProxyEntry): void {
    const interfaces = (Array.isArray(entry) ? entry : entry.interfaces).map(internalName);
    this.proxies.set(interfaces.join(';'), interfaces);
  }

  /** A resource bundle may be a class, which `ResourceBundle` instantiates by its name and locale. */
  addBundle({ name, bundle, locales, classNames }: BundleEntry): void {
    const base = (bundle ?? name)?.split(':').pop();
    const localised = base ? [base, ...locales.map((locale) => `${base}_${locale.replaceAll('-', '_')}`)] : [];
    for (const className of [...localised, ...classNames]) this.expose(className, [NO_ARGUMENT_CONSTRUCTOR]);
  }

  expose(className: string, members: readonly Member[]): void {
    // An array class declares no members.
    if (className.includes('[')) return;
    for (const member of members) {
      const exposure = { ...member, owner: internalName(className) };
      this.members.set(JSON.stringify(exposure), exposure);
    }
  }

  result(): Reflection {
    return { members: [...this.members.values()], proxies: [...this.proxies.values()] };
  }
}
