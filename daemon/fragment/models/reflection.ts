import { ANY, type Exposure } from '../../../protocol/exposure.js';
import { CLASS, isArray, OBJECT, signatureOf, STRING, type ValueType } from '../../classfile/descriptors.js';
import type { FragmentBuilder } from '../builder.js';
import { isCall, type NodeDraft, NodeKind, NONE, type UnitDraft } from '../fragment.js';
import { sourcesOf } from '../sources.js';
import {
  COMPUTED,
  type Constants,
  findsClassByName,
  isEmpty,
  MethodConstants,
  Places,
  SUBTYPE_OF,
  union,
} from './constants.js';
import { exposeClass, exposeName, isMemberName } from './expose.js';
import { bindsData } from './frameworks.js';
import { addHiddenImplementor, addProxy } from './generated.js';

// Finds the constants that a class hands to reflection, `Lookup`, `Unsafe`, the field updaters and `Proxy`.

/** A method that finds members of the class that is its first `Class` operand. */
interface Finder {
  readonly kind: Exposure['kind'];
  /** The member, if the method does not take its name as its first `String` operand. */
  readonly name?: string;
  readonly inherited?: boolean;
  /** Whether it looks in its caller's class instead. */
  readonly inCaller?: boolean;
}

const FIELD: Finder = { kind: 'field' };
const METHOD: Finder = { kind: 'method' };
const INHERITED_FIELD: Finder = { kind: 'field', inherited: true };
const INHERITED_METHOD: Finder = { kind: 'method', inherited: true };
const PUBLIC_METHODS: Finder = { kind: 'method', name: ANY, inherited: true };
const CONSTRUCTOR: Finder = { kind: 'method', name: '<init>' };
const UNSAFE = { objectFieldOffset: FIELD, staticFieldOffset: FIELD };
const UPDATER = { newUpdater: FIELD };

const FINDERS: Readonly<Record<string, Readonly<Record<string, Finder>>>> = {
  'java/lang/Class': {
    getField: INHERITED_FIELD,
    getDeclaredField: FIELD,
    getFields: { kind: 'field', name: ANY, inherited: true },
    getDeclaredFields: { kind: 'field', name: ANY },
    getMethod: INHERITED_METHOD,
    getDeclaredMethod: METHOD,
    getMethods: PUBLIC_METHODS,
    getDeclaredMethods: { kind: 'method', name: ANY },
    getRecordComponents: { kind: 'method', name: ANY },
    getConstructor: CONSTRUCTOR,
    getConstructors: CONSTRUCTOR,
    getDeclaredConstructor: CONSTRUCTOR,
    getDeclaredConstructors: CONSTRUCTOR,
    newInstance: CONSTRUCTOR,
  },
  'java/lang/invoke/MethodHandles$Lookup': {
    findVirtual: INHERITED_METHOD,
    findStatic: INHERITED_METHOD,
    findSpecial: INHERITED_METHOD,
    bind: METHOD,
    findConstructor: CONSTRUCTOR,
    findGetter: INHERITED_FIELD,
    findSetter: INHERITED_FIELD,
    findStaticGetter: INHERITED_FIELD,
    findStaticSetter: INHERITED_FIELD,
    findVarHandle: INHERITED_FIELD,
    findStaticVarHandle: INHERITED_FIELD,
  },
  'jdk/internal/misc/Unsafe': UNSAFE,
  'java/util/concurrent/atomic/AtomicReferenceFieldUpdater': UPDATER,
  // `serialPersistentFields` can name a transient field.
  'java/io/ObjectStreamField': { '<init>': { kind: 'field', inCaller: true } },
  'java/beans/Introspector': { getBeanInfo: PUBLIC_METHODS },
  'java/beans/PropertyDescriptor': { '<init>': PUBLIC_METHODS },
  'java/beans/Statement': { '<init>': METHOD },
  'java/beans/Expression': { '<init>': METHOD },
  'clojure/lang/Reflector': {
    invokeConstructor: CONSTRUCTOR,
    invokeInstanceMethod: METHOD,
    invokeInstanceMethodOfClass: METHOD,
    invokeNoArgInstanceMember: METHOD,
    invokeStaticMethod: METHOD,
    setInstanceField: FIELD,
  },
};

const FINDERS_BY_OWNER = new Map(Object.entries(FINDERS).map(([owner, all]) => [owner, new Map(Object.entries(all))]));

/** A look-up in `Object` can only find these parameters, and would otherwise expose every overload in every class. */
const OF_OBJECT: ReadonlyMap<string, string> = new Map([
  ['equals', `(L${OBJECT};)`],
  ...['hashCode', 'toString', 'clone'].map((name) => [name, '()'] as const),
]);

/** A helper that takes a name and returns one of these wraps a finder. */
const FOUND: ReadonlySet<string> = new Set([
  'java/lang/reflect/Field',
  'java/lang/reflect/Method',
  'java/lang/invoke/MethodHandle',
  'java/lang/invoke/VarHandle',
  'java/util/concurrent/atomic/AtomicReferenceFieldUpdater',
]);

/** So does a helper with one of these names, such as `invokeMethod(target, "run")`. */
const USES_MEMBER = /^(?:invoke\w*Method|(?:get|set|read|write)(?:Declared|Private|Static)*Field(?:Value)?)$/;

/** The fields of a JMX descriptor are the keys of a map, and have such names as `name` and `value`. */
const JMX_DESCRIPTOR = /^javax\/management\/(?:Descriptor|ImmutableDescriptor|modelmbean\/DescriptorSupport)$/;

type AddImplementor = (unit: UnitDraft, types: readonly string[]) => void;

/** These make a class for interfaces: for any class constant near the call, and any type that the method casts to. */
const CLASS_FACTORIES: ReadonlyMap<string, AddImplementor> = new Map([
  ['java/lang/reflect/Proxy.newProxyInstance', addProxy],
  ['java/lang/reflect/Proxy.getProxyClass', addProxy],
  ['java/beans/EventHandler.create', addProxy],
  ['javax/management/JMX.newMBeanProxy', addProxy],
  ['javax/management/JMX.newMXBeanProxy', addProxy],
  ['javax/management/MBeanServerInvocationHandler.newProxyInstance', addProxy],
  ['java/lang/management/ManagementFactory.newPlatformMXBeanProxy', addProxy],
  // This makes a proxy up to Java 21, and a hidden class since.
  ['java/lang/invoke/MethodHandleProxies.asInterfaceInstance', addHiddenImplementor],
  ['java/lang/invoke/LambdaMetafactory.metafactory', addHiddenImplementor],
  ['java/lang/invoke/LambdaMetafactory.altMetafactory', addHiddenImplementor],
]);

const FACTORY_NAMES = new Set([...CLASS_FACTORIES.keys()].map((factory) => factory.split('.')[1]));

const CLASS_NAME = /^(?:[\p{Ll}_][\p{L}\p{N}_]*\.)+\p{Lu}[\p{L}\p{N}_$]*$/u;

/** Beyond this many pairs of a class and a name, the names are exposed in every class, which takes less room. */
const MAX_PAIRS = 1024;

const STRINGS = `[L${STRING};`;

type Member = NonNullable<NodeDraft['member']>;

/** Takes in each method of a class, and then `finish`. A constant may be set in one method and used in another. */
export class ReflectionScan {
  private readonly places = new Places();
  private readonly pending: (() => void)[] = [];

  constructor(private readonly unit: UnitDraft) {}

  add(builder: FragmentBuilder): void {
    const { nodes } = builder;
    const constants = new MethodConstants(builder);
    constants.addTo(this.places);
    for (const node of nodes) {
      const { kind, type, constant, member } = node;
      // A class's name in a string is on its way to `forName`, perhaps through other classes.
      if (type === STRING && constant && CLASS_NAME.test(constant)) this.exposeConstructors(constant);
      this.scanOperands(nodes, node);
      if (kind === NodeKind.Copy) this.scanCast(nodes, constants, node);
      if (!member || !isCall(kind)) continue;
      const mayMakeClass = kind === NodeKind.CallStatic && FACTORY_NAMES.has(member.name);
      const factory = mayMakeClass && CLASS_FACTORIES.get(`${member.owner}.${member.name}`);
      if (factory) this.scanFactory(nodes, constants, node, factory);
      else this.scanCall(constants, node, member);
    }
  }

  finish(): void {
    for (const expose of this.pending) expose();
  }

  /** Whoever is handed a class, or finds it in a field or an array, may construct it. */
  private scanOperands(nodes: readonly NodeDraft[], { member, operands }: NodeDraft): void {
    if (member?.owner === CLASS) return;
    for (const operand of operands) {
      const owner = operand !== NONE && nodes[operand].type === CLASS ? nodes[operand].constant : undefined;
      if (owner && !isArray(owner)) this.unit.expose({ kind: 'method', owner, name: '<init>', parameters: '()' });
    }
  }

  private scanCall(constants: MethodConstants, { kind, operands }: NodeDraft, member: Member): void {
    const { owner, name, descriptor } = member;
    const { parameters, result } = signatureOf(descriptor);
    const takesClass = owner === CLASS || parameters.some(isClass);
    if (!takesClass && !parameters.some(isName)) return;
    const finder = FINDERS_BY_OWNER.get(owner)?.get(name);
    const findsMember = FOUND.has(result.reference ?? '') || (USES_MEMBER.test(name) && !JMX_DESCRIPTOR.test(owner));
    if (!takesClass && !finder && !findsMember && !findsClassByName(member)) return;
    const first = kind === NodeKind.CallStatic ? 0 : 1;
    const classes: Constants[] = first === 1 && owner === CLASS ? [constants.of(operands[0])] : [];
    const names: Constants[] = [];
    parameters.forEach(({ reference }, index) => {
      if (reference === CLASS) classes.push(constants.of(operands[first + index]));
      else if (reference === STRING || reference === STRINGS) names.push(constants.of(operands[first + index]));
    });
    if (classes.every(isEmpty) && names.every(isEmpty)) return;
    const later = (expose: () => void): void => void this.pending.push(expose);
    if (finder) later(() => this.exposeFound(finder, classes[0] ?? COMPUTED, union(names)));
    else if (findsClassByName(member)) later(() => this.classesOf(union(names)).forEach(this.exposeConstructors));
    else if (bindsData(owner)) later(() => this.classesOf(union(classes)).forEach(this.exposeAll));
    else if (owner !== CLASS) later(() => this.exposeForHelper(classes, union(names), findsMember));
  }

  private exposeFound({ kind, name, inherited, inCaller }: Finder, classes: Constants, given: Constants): void {
    const owners = inCaller ? [this.unit.name] : this.classesOf(classes, name !== undefined);
    const names = name === undefined ? this.places.textsOf(given).filter(isMemberName) : [name];
    const isAnywhere = !inCaller && (classes.computed || owners.length * names.length > MAX_PAIRS);
    if (name === undefined && given.computed) names.push(ANY);
    for (const member of names) {
      const isNamed = member !== ANY && member !== '<init>';
      for (const owner of isNamed && isAnywhere ? [ANY] : owners) {
        const parameters = inherited && kind === 'method' && owner === OBJECT ? OF_OBJECT.get(member) : undefined;
        this.unit.expose({ kind, owner, name: member, parameters, inherited });
      }
    }
  }

  /** Any method that is handed a class and a name may look that member up. */
  private exposeForHelper(classes: readonly Constants[], given: Constants, findsMember: boolean): void {
    const owners = this.classesOf(union(classes), true);
    // Such a helper may use its caller's class, or a class that it gets in some other way.
    if (findsMember) owners.push(classes[0]?.computed === false ? this.unit.name : ANY);
    const names = this.places.textsOf(given).filter(isMemberName);
    for (const owner of owners.length * names.length > MAX_PAIRS ? [ANY] : owners) {
      for (const name of names) exposeName(this.unit, owner, name);
    }
  }

  private scanFactory(
    nodes: readonly NodeDraft[],
    constants: MethodConstants,
    call: NodeDraft,
    addImplementor: AddImplementor,
  ): void {
    const isClasses = (type: string | undefined): boolean => type === CLASS || type === `[L${CLASS};`;
    const classes = union(nodes.flatMap(({ type }, value) => (isClasses(type) ? [constants.of(value)] : [])));
    // A call site yields its object only through further calls, so there any cast may be of that object.
    const isDirect = call.type !== 'java/lang/invoke/CallSite';
    const casts = nodes.flatMap(({ kind, type }, value) => {
      if (kind !== NodeKind.Copy || type === undefined) return [];
      return !isDirect || sourcesOf(nodes, value).includes(call) ? [type] : [];
    });
    const types = union([classes, { ...COMPUTED, texts: casts }]);
    this.pending.push(() => addImplementor(this.unit, this.classesOf(types, true)));
  }

  /** `Api api = factory.create(Api.class)` is how a proxy is obtained from a helper. */
  private scanCast(nodes: readonly NodeDraft[], constants: MethodConstants, { type, operands }: NodeDraft): void {
    const call = operands.length === 1 && operands[0] !== NONE ? nodes[operands[0]] : undefined;
    if (type === undefined || !call?.member || !isCall(call.kind) || call.member.owner === CLASS) return;
    const classes = call.operands.filter((operand) => operand !== NONE && nodes[operand].type === CLASS);
    if (classes.length === 0) return;
    const given = union(classes.map((operand) => constants.of(operand)));
    this.pending.push(() => {
      if (this.classesOf(given).includes(type)) addProxy(this.unit, [type]);
    });
  }

  /** Internal names. With `orSupertypes`, an object's declared type stands in for the result of its `getClass`. */
  private classesOf(constants: Constants, orSupertypes = false): string[] {
    const texts = this.places.textsOf(constants).map((text) => (orSupertypes ? text.replace(SUBTYPE_OF, '') : text));
    return [...new Set(texts.map(internal))].filter(isClassName);
  }

  private readonly exposeConstructors = (name: string): void => {
    this.unit.expose({ kind: 'method', owner: internal(name), name: '<init>' });
  };

  private readonly exposeAll = (owner: string): void => {
    if (!owner.startsWith('java/')) exposeClass(this.unit, owner);
  };
}

function isClass({ reference }: ValueType): boolean {
  return reference === CLASS;
}

function isName({ reference }: ValueType): boolean {
  return reference === STRING || reference === STRINGS;
}

function internal(name: string): string {
  return name.replaceAll('.', '/');
}

/** A string may be anything, the wildcard included. */
function isClassName(name: string): boolean {
  return name.split('/').every(isMemberName);
}
