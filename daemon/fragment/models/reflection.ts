import { ANY, type Exposure } from '../../../protocol/exposure.js';
import { CLASS, isArray, signatureOf, STRING } from '../../classfile/descriptors.js';
import { isCall, type NodeDraft, NodeKind, NONE, Origin, type UnitDraft } from '../fragment.js';
import { sourcesOf } from '../sources.js';
import { exposeName, isMemberName } from './expose.js';
import { addProxy } from './generated.js';

// Finds the constants that a method hands to reflection, `Lookup`, `Unsafe`, the field updaters and `Proxy`.

/** A method that finds members of the class that is its first `Class` operand. */
interface Finder {
  readonly kind: Exposure['kind'];
  /** The member, if the method does not take its name as its first `String` operand. */
  readonly name?: string;
  readonly inherited?: boolean;
}

const FIELD: Finder = { kind: 'field' };
const METHOD: Finder = { kind: 'method' };
const CONSTRUCTOR: Finder = { kind: 'method', name: '<init>' };
const UNSAFE = { objectFieldOffset: FIELD, staticFieldOffset: FIELD };
const UPDATER = { newUpdater: FIELD };

const FINDERS: Readonly<Record<string, Readonly<Record<string, Finder>>>> = {
  'java/lang/Class': {
    getField: { kind: 'field', inherited: true },
    getDeclaredField: FIELD,
    getFields: { kind: 'field', name: ANY, inherited: true },
    getDeclaredFields: { kind: 'field', name: ANY },
    getMethod: { kind: 'method', inherited: true },
    getDeclaredMethod: METHOD,
    getMethods: { kind: 'method', name: ANY, inherited: true },
    getDeclaredMethods: { kind: 'method', name: ANY },
    getRecordComponents: { kind: 'method', name: ANY },
    getConstructor: CONSTRUCTOR,
    getConstructors: CONSTRUCTOR,
    getDeclaredConstructor: CONSTRUCTOR,
    getDeclaredConstructors: CONSTRUCTOR,
    newInstance: CONSTRUCTOR,
  },
  'java/lang/invoke/MethodHandles$Lookup': {
    findVirtual: METHOD,
    findStatic: METHOD,
    findSpecial: METHOD,
    bind: METHOD,
    findConstructor: CONSTRUCTOR,
    findGetter: FIELD,
    findSetter: FIELD,
    findStaticGetter: FIELD,
    findStaticSetter: FIELD,
    findVarHandle: FIELD,
    findStaticVarHandle: FIELD,
  },
  'jdk/internal/misc/Unsafe': UNSAFE,
  'java/util/concurrent/atomic/AtomicReferenceFieldUpdater': UPDATER,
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

/** A helper that takes a name and returns one of these wraps a finder. */
const FOUND: ReadonlySet<string> = new Set([
  'java/lang/reflect/Field',
  'java/lang/reflect/Method',
  'java/lang/invoke/MethodHandle',
  'java/lang/invoke/VarHandle',
  'java/util/concurrent/atomic/AtomicReferenceFieldUpdater',
]);

/** Every class constant in a method that calls one of these is taken for an interface of the proxy. */
const PROXY_FACTORIES: ReadonlySet<string> = new Set([
  'java/lang/reflect/Proxy.newProxyInstance',
  'java/lang/reflect/Proxy.getProxyClass',
  'java/lang/invoke/MethodHandleProxies.asInterfaceInstance',
  'java/beans/EventHandler.create',
  'javax/management/JMX.newMBeanProxy',
  'javax/management/JMX.newMXBeanProxy',
  'javax/management/MBeanServerInvocationHandler.newProxyInstance',
  'java/lang/management/ManagementFactory.newPlatformMXBeanProxy',
]);

const CLASS_NAME = /^(?:[\p{Ll}_][\p{L}\p{N}_]*\.)+\p{Lu}[\p{L}\p{N}_$]*$/u;

/** The constants that a value may be, and whether it may be anything else. */
interface Constants {
  readonly texts: readonly string[];
  readonly computed: boolean;
}

const COMPUTED: Constants = { texts: [], computed: true };

export class ReflectionScan {
  constructor(
    private readonly unit: UnitDraft,
    private readonly nodes: readonly NodeDraft[],
  ) {}

  run(): void {
    const constants = this.nodes.filter((node) => node.constant !== undefined);
    if (constants.length === 0) return;
    const classes = constants.filter(({ type }) => type === CLASS);
    for (const { type, constant } of constants) {
      // A class's name in a string is on its way to `forName`, perhaps through other methods.
      if (type === STRING && constant && CLASS_NAME.test(constant)) this.exposeConstructors(internal(constant));
    }
    for (const node of this.nodes) {
      if (node.member && isCall(node.kind)) this.scanCall(node, node.member);
      else if (node.kind === NodeKind.Copy && classes.length > 0) this.scanCast(node);
    }
  }

  private scanCall(call: NodeDraft, { owner, name, descriptor }: NonNullable<NodeDraft['member']>): void {
    const { parameters, result } = signatureOf(descriptor);
    const first = call.kind === NodeKind.CallStatic ? 0 : 1;
    const classes: Constants[] = first === 1 && owner === CLASS ? [this.constantsOf(call.operands[0])] : [];
    const names: Constants[] = [];
    parameters.forEach(({ reference }, index) => {
      if (reference === CLASS) classes.push(this.constantsOf(call.operands[first + index] ?? NONE));
      else if (reference === STRING) names.push(this.constantsOf(call.operands[first + index] ?? NONE));
    });
    if (classes.length + names.length === 0 && !name.includes('Proxy')) return;
    const finder = FINDERS_BY_OWNER.get(owner)?.get(name);
    if (finder) this.exposeFound(finder, classes[0] ?? COMPUTED, names);
    else if (PROXY_FACTORIES.has(`${owner}.${name}`)) addProxy(this.unit, this.allClassConstants());
    else if (owner !== CLASS) this.scanHelper(classes, names, FOUND.has(result.reference ?? ''));
  }

  private exposeFound({ kind, name, inherited }: Finder, owners: Constants, given: readonly Constants[]): void {
    if (name === undefined && given.length === 0) return;
    const names = name === undefined ? given.flatMap(({ texts }) => texts) : [name];
    if (name === undefined && given.some(({ computed }) => computed)) names.push(ANY);
    for (const member of names) {
      for (const owner of owners.texts) this.unit.expose({ kind, owner, name: member, inherited });
      if (owners.computed && member !== ANY && member !== '<init>')
        this.unit.expose({ kind, owner: ANY, name: member });
    }
  }

  /** Any method that is handed a class may construct it, and with a name as well may look that member up. */
  private scanHelper(classes: readonly Constants[], given: readonly Constants[], returnsMember: boolean): void {
    const owners = classes.flatMap(({ texts }) => texts);
    for (const owner of owners) this.unit.expose({ kind: 'method', owner, name: '<init>', parameters: '()' });
    // Such a helper may use its caller's class, or a class that it gets in some other way.
    if (returnsMember) owners.push(classes[0]?.computed === false ? this.unit.name : ANY);
    for (const name of given.flatMap(({ texts }) => texts).filter(isMemberName)) {
      for (const owner of owners) exposeName(this.unit, owner, name);
    }
  }

  /** `Api api = factory.create(Api.class)` is how a proxy is obtained from a helper. */
  private scanCast({ type, operands }: NodeDraft): void {
    const call = operands.length === 1 && operands[0] !== NONE ? this.nodes[operands[0]] : undefined;
    if (type === undefined || !call?.member || !isCall(call.kind) || call.member.owner === CLASS) return;
    if (call.operands.some((operand) => operand !== NONE && this.classNamesIn(operand).includes(type))) {
      addProxy(this.unit, [type]);
    }
  }

  private exposeConstructors(owner: string): void {
    this.unit.expose({ kind: 'method', owner, name: '<init>' });
  }

  private allClassConstants(): string[] {
    return [...new Set(this.nodes.flatMap((_, value) => this.classNamesIn(value)))].filter((name) => !isArray(name));
  }

  private classNamesIn(value: number): readonly string[] {
    return this.nodes[value].type === CLASS ? this.constantsOf(value).texts : [];
  }

  private constantsOf(value: number, depth = 0): Constants {
    const parts = sourcesOf(this.nodes, value).map(({ kind, detail, constant, member, operands }): Constants => {
      if (kind === NodeKind.Unknown && detail === Origin.Constant && constant !== undefined) {
        return { texts: [constant], computed: false };
      }
      // The depth ends a cycle such as `type = type.asSubclass(Base.class)` in a loop.
      if (!member || !isCall(kind) || !member.descriptor.endsWith(')Ljava/lang/Class;') || depth > 2) return COMPUTED;
      if (member.name === 'asSubclass') return this.constantsOf(operands[0], depth + 1);
      if (!/^(forName|loadClass|findClass|class\$|classForName)$/.test(member.name)) return COMPUTED;
      const name = operands.find((operand) => operand !== NONE && this.nodes[operand].type === STRING) ?? NONE;
      const { texts, computed } = name === NONE ? COMPUTED : this.constantsOf(name, depth + 1);
      return { texts: texts.map(internal), computed };
    });
    return { texts: parts.flatMap(({ texts }) => texts), computed: parts.some(({ computed }) => computed) };
  }
}

function internal(name: string): string {
  return name.replaceAll('.', '/');
}
