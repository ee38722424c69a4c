import { Access } from '../classfile/access.js';
import { SERIALIZABLE, THROWABLE } from '../classfile/descriptors.js';
import { ClassFlag, selectorOf } from '../fragment/fragment.js';
import { ARCHIVED, CALLED_BY_NATIVES, isStreamSetter, OPEN_TO_THE_JVM, UPCALLS } from '../fragment/models/jvm.js';
import type { Lookups } from './lookups.js';
import { Fact } from './memo.js';
import { NO_TYPE, type TypeId } from './symbols.js';
import type { Declaration, Definition, Unit } from './unit.js';

/** The unit that declares an exposure, or the rule that implies it. */
export type Exposer = Unit | 'jvm' | 'serialisation' | 'library' | 'missing-class';

const UPCALLS_BY_NAME = new Map<string, (readonly [owner: string, name: string, parameters: string])[]>();
for (const upcall of UPCALLS) UPCALLS_BY_NAME.set(upcall[1], [...(UPCALLS_BY_NAME.get(upcall[1]) ?? []), upcall]);

/** The methods with which the launcher may start a class. */
export const MAIN_SELECTORS: readonly string[] = ['main.([Ljava/lang/String;)V', 'main.()V'];

const CALLED_BY_OWNER = new Map(Object.entries(CALLED_BY_NATIVES));

const isOpenToTheJvm = listedIn(OPEN_TO_THE_JVM);
const isArchived = listedIn(ARCHIVED);

/** Why code outside the bytecode can call this method or write this field, if it can. */
export function exposerOf(lookups: Lookups, member: Declaration): Exposer | undefined {
  return lookups.remembered(Fact.Exposer, member.serial, 0, member, findExposer);
}

function findExposer(lookups: Lookups, member: Declaration): Exposer | undefined {
  // Reflection and handles refuse to write a static final field, so only `Unsafe` can, by its name.
  return reacherOf(lookups, member, !member.isMethod && member.is(Access.Static) && member.is(Access.Final));
}

function reacherOf(lookups: Lookups, member: Declaration, onlyByName: boolean): Exposer | undefined {
  const [name, descriptor] = lookups.symbols.partsOf(member.member);
  const [entries, { pacer }] = [lookups.exposures(member), lookups];
  for (let index = 0, entry; !pacer.stalled && (entry = entries.at(index, pacer)); index++) {
    const { owner, parameters, source, isImplied } = entry;
    if (onlyByName && isImplied) continue;
    if (descriptor.startsWith(parameters) && covers(lookups, owner, member, name)) return source;
  }
  if (onlyByName) return undefined;
  if (isReachedByTheJvm(lookups, member, name, descriptor)) return 'jvm';
  if (isDeserialised(lookups, member, name, descriptor)) return 'serialisation';
  if (isCalledRemotely(lookups, member, name)) return 'serialisation';
  if (isLibraryApi(lookups, member) && (member.isMethod || !member.is(Access.Final))) return 'library';
  return isCalledByMissingClass(lookups, member, name) ? 'missing-class' : undefined;
}

function isVirtual(member: Declaration, name: string): boolean {
  return member.isMethod && name !== '<init>' && !member.is(Access.Private) && !member.is(Access.Static);
}

/** Whether a subtype can implement an interface with this method. Those of `Object` are left out, since all types have them. */
function isHeritable(lookups: Lookups, member: Declaration, name: string): boolean {
  return isVirtual(member, name) && member.is(Access.Public) && member.owner !== lookups.object;
}

/** The method may override one of a missing supertype, or be inherited by a class that has one. */
function isCalledByMissingClass(lookups: Lookups, member: Declaration, name: string): boolean {
  if (isVirtual(member, name) && lookups.ancestry(member.owner).missing.length > 0) return true;
  return isHeritable(lookups, member, name) && lookups.hasOpenSubtype(member.owner);
}

/** Whether this is a `main` that only the JDK's launchers call from outside the bytecode. They look it up by name. */
export function isOnlyLaunched(lookups: Lookups, method: Declaration): boolean {
  if (!method.is(Access.Static) || method.definition?.unit.fromJdk || isLibraryApi(lookups, method)) return false;
  const [name, descriptor] = lookups.symbols.partsOf(method.member);
  if (!MAIN_SELECTORS.includes(selectorOf(name, descriptor))) return false;
  const [entries, { pacer }] = [lookups.exposures(method), lookups];
  for (let index = 0, entry; !pacer.stalled && (entry = entries.at(index, pacer)); index++) {
    const { owner, parameters, source } = entry;
    if (!source.fromJdk && descriptor.startsWith(parameters) && covers(lookups, owner, method, name)) return false;
  }
  return true;
}

/** Whether code outside the bytecode can get at what this method returns or this field holds. */
export function isVisibleOutside(lookups: Lookups, member: Declaration): boolean {
  return lookups.remembered(Fact.Visible, member.serial, 0, member, findVisibility);
}

function findVisibility(lookups: Lookups, member: Declaration): boolean {
  return (
    reacherOf(lookups, member, false) !== undefined || isLibraryApi(lookups, member) || isSerialised(lookups, member)
  );
}

/** A look-up in `owner` finds inherited members too, and a call of what it finds is dispatched. */
function covers(lookups: Lookups, owner: TypeId, member: Declaration, name: string): boolean {
  if (owner === NO_TYPE || owner === member.owner) return true;
  if (name === '<init>') return false;
  return isVirtual(member, name) ? lookups.compatible(owner, member.owner) : lookups.mayBeInstance(owner, member.owner);
}

function isReachedByTheJvm(lookups: Lookups, member: Declaration, name: string, descriptor: string): boolean {
  const { types } = lookups.symbols;
  const { definition } = member;
  const isUpcall = ([owner, , parameters]: (typeof UPCALLS)[number]): boolean => {
    if (!descriptor.startsWith(parameters)) return false;
    if (owner === '*') return true;
    const type = types.intern(owner);
    return lookups.isSubtype(member.owner, type) || (lookups.isLoaded(type) && covers(lookups, type, member, name));
  };
  if (member.isMethod && UPCALLS_BY_NAME.get(name)?.some(isUpcall)) return true;
  // The launcher constructs a class whose `main` is not static.
  if (name === '<init>' && descriptor === '()V' && hasInstanceMain(lookups, member.owner)) return true;
  if (!definition?.unit.fromJdk || definition.flags & ClassFlag.Lambda) return false;
  if (isStreamSetter(definition.unit.name, name)) return false;
  if (isOpenToTheJvm(definition.unit) && !(name === '<init>' && isHandleHelper(lookups, definition))) return true;
  if (CALLED_BY_OWNER.get(definition.unit.name)?.some((start) => (name + descriptor).startsWith(start))) return true;
  // The constructor of `Object` does nothing with its instance.
  const hasNatives = definition.flags & ClassFlag.HasNatives && member.owner !== lookups.object;
  if (hasNatives || isArchived(definition.unit)) {
    return member.isMethod || !member.is(Access.Final);
  }
  return name === '<init>' && lookups.isSubtype(member.owner, types.intern(THROWABLE));
}

/** Handles look up no constructor of their own package, and spun classes call only those of handles and public classes. */
function isHandleHelper(lookups: Lookups, { type, flags, unit }: Definition): boolean {
  if (!unit.name.startsWith('java/lang/invoke/') || flags & Access.Public) return false;
  return !lookups.isSubtype(type, lookups.symbols.types.intern('java/lang/invoke/MethodHandle'));
}

function hasInstanceMain(lookups: Lookups, type: TypeId): boolean {
  const { symbols } = lookups;
  return MAIN_SELECTORS.some((selector) => {
    const { items } = lookups.resolve(symbols.member(type, symbols.selectors.intern(selector)));
    return items.some((main) => !main.isMissing && !main.is(Access.Static));
  });
}

function listedIn(starts: readonly string[]): (unit: Unit) => boolean {
  const known = new WeakMap<Unit, boolean>();
  return (unit) => {
    let isListed = known.get(unit);
    if (isListed === undefined) known.set(unit, (isListed = starts.some((start) => `${unit.name};`.startsWith(start))));
    return isListed;
  };
}

/** Java Object Serialization Specification, §3.1. A stream can put any object of the right type into a field. */
function isDeserialised(lookups: Lookups, member: Declaration, name: string, descriptor: string): boolean {
  if (member.isMethod ? name !== '<init>' : member.is(Access.Static) || member.is(Access.Transient)) return false;
  const { types } = lookups.symbols;
  const is = (supertype: string): boolean => lookups.isSubtype(member.owner, types.intern(supertype));
  if (member.owner === lookups.object || is('java/lang/Enum')) return false;
  const stream = types.intern('java/io/ObjectInputStream');
  if (!is(SERIALIZABLE)) {
    // The first superclass that is not serialisable is constructed without arguments.
    return (
      descriptor === '()V' && lookups.isLoaded(stream) && lookups.compatible(member.owner, types.intern(SERIALIZABLE))
    );
  }
  const takesPart =
    !member.isMethod || is('java/lang/Record') || (descriptor === '()V' && is('java/io/Externalizable'));
  return takesPart && (lookups.isLoaded(stream) || lookups.isMissing(stream));
}

/** A stream hands what it reads from a field to `replaceObject`, which can keep it. */
function isSerialised(lookups: Lookups, member: Declaration): boolean {
  if (member.isMethod || member.is(Access.Static) || member.is(Access.Transient)) return false;
  const { types } = lookups.symbols;
  return (
    lookups.isSubtype(member.owner, types.intern(SERIALIZABLE)) &&
    lookups.isLoaded(types.intern('java/io/ObjectOutputStream'))
  );
}

/** RMI calls the methods of an exported object by reflection, with arguments from a stream. */
function isCalledRemotely(lookups: Lookups, member: Declaration, name: string): boolean {
  if (!isHeritable(lookups, member, name)) return false;
  return lookups.relatives(lookups.symbols.types.intern('java/rmi/Remote')).has(member.owner);
}

/** A member of a class under `--library`, one that such a class inherits, or a method that a call of either can select. */
export function isLibraryApi(lookups: Lookups, member: Declaration): boolean {
  if (!lookups.hasLibrary || !member.isOpen) return false;
  if (member.owner === lookups.object || lookups.isLibrary(member.owner)) return true;
  const [name] = lookups.symbols.partsOf(member.member);
  for (const type of lookups.relatives(member.owner)) {
    if (!lookups.isLibrary(type) || !covers(lookups, type, member, name)) continue;
    if (lookups.resolve(lookups.symbols.member(type, member.selector)).items.some(({ isOpen }) => isOpen)) return true;
  }
  return false;
}
