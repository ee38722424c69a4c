import { Access } from '../../classfile/access.js';
import type { ClassFile } from '../../classfile/class-file.js';
import { OBJECT } from '../../classfile/descriptors.js';
import { ClassFlag, type UnitDraft } from '../fragment.js';
import { lowerNative } from './natives.js';

// Classes that are made at run time, whose bytes are in no file.

/** The JDK spins subclasses of these for reflection and for method handles. */
const SUBCLASSED_AT_RUN_TIME: ReadonlySet<string> = new Set([
  'java/lang/invoke/BoundMethodHandle',
  'jdk/internal/reflect/MethodAccessorImpl',
  'jdk/internal/reflect/ConstructorAccessorImpl',
  'jdk/internal/reflect/SerializationConstructorAccessorImpl',
  'sun/reflect/MethodAccessorImpl',
  'sun/reflect/ConstructorAccessorImpl',
  'sun/reflect/SerializationConstructorAccessorImpl',
]);

const PROXY = 'java/lang/reflect/Proxy';

function addGenerated(unit: UnitDraft, name: string, superName: string, interfaces: readonly string[]): void {
  const header = { name, flags: Access.Final | ClassFlag.Generated, superName, interfaces };
  const method = lowerNative(header, { name: '<generated>', descriptor: '()V', access: Access.Public });
  unit.classes.push({ ...header, fields: [], methods: [method] });
}

/** A fragment cannot tell interfaces from classes. Those of `types` that turn out to be classes are ignored. */
export function addProxy(unit: UnitDraft, types: readonly string[]): void {
  if (types.length === 0) return;
  addGenerated(unit, unit.syntheticName('Proxy', unit.name || types[0]), PROXY, types);
}

/** Unlike a proxy, this one exists whether or not `Proxy` is loaded. */
export function addHiddenImplementor(unit: UnitDraft, types: readonly string[]): void {
  if (types.length > 0) addGenerated(unit, unit.syntheticName('Hidden'), OBJECT, types);
}

export function addSubclass(unit: UnitDraft): void {
  addGenerated(unit, unit.syntheticName('Generated'), unit.name, []);
}

export function addGeneratedSubtypes(unit: UnitDraft, file: ClassFile): void {
  const { name, access } = file;
  if (SUBCLASSED_AT_RUN_TIME.has(name)) addSubclass(unit);
  // The instances of an annotation and the stubs of a remote interface are proxies.
  if (access & Access.Annotation || (access & Access.Interface && looksRemote(file))) addProxy(unit, [name]);
}

/** One class file does not show its indirect supertypes, but a remote method has to declare its exception. */
function looksRemote({ pool }: ClassFile): boolean {
  return [...pool.classNames()].some((name) => name === 'java/rmi/Remote' || name === 'java/rmi/RemoteException');
}
