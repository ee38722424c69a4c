import { ANY } from '../../protocol/exposure.js';
import { Access } from '../../daemon/classfile/access.js';
import { descriptorOf, elementOf, isArray, OBJECT, signatureOf } from '../../daemon/classfile/descriptors.js';
import { FragmentBuilder } from '../../daemon/fragment/builder.js';
import { noteConversions } from '../../daemon/fragment/conversions.js';
import { type ClassHeader, type MemberDraft, NodeKind, NONE, UnitDraft } from '../../daemon/fragment/fragment.js';
import { lowerReflection } from '../../daemon/fragment/lower.js';
import { lowerNative } from '../../daemon/fragment/models/natives.js';
import { compact, simplify } from '../../daemon/fragment/simplify.js';

/** A seeded generator (mulberry32). */
export class Random {
  constructor(private state: number) {}

  next() {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 15), 1 | this.state);
    bits = (bits + Math.imul(bits ^ (bits >>> 7), 61 | bits)) ^ bits;
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }

  below(limit: number) {
    return Math.floor(this.next() * limit);
  }

  chance(share: number) {
    return this.next() < share;
  }

  pick<T>(items: readonly T[]) {
    return items[this.below(items.length)];
  }

  shuffled<T>(items: Iterable<T>) {
    const keyed = [...items].map((item) => ({ item, key: this.next() }));
    return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
  }
}

type Member = MemberDraft & { owner: string };

const INTERFACES = ['I0', 'I1', 'I2'];
const CLASSES = ['C0', 'C1', 'C2', 'C3', 'C4', 'C5', 'C6', 'C7'];

function constructorOf(owner: string): Member {
  return { owner, name: '<init>', descriptor: owner === OBJECT ? '()V' : `(L${OBJECT};)V`, access: Access.Public };
}

/**
 * A small random program, as fragments. Its types and members are fixed, and `version` makes a class's code, so the
 * same class can be had again with other code or other supertypes. It has default methods, natives, accessors,
 * arrays, casts and exceptions.
 */
export class RandomProgram {
  readonly names = [...INTERFACES, ...CLASSES];
  private readonly headers = new Map<string, ClassHeader>();
  private readonly fields: Member[] = [];
  private readonly selectors: MemberDraft[] = [];
  private readonly methods: Member[] = [];

  /** With `constructors`, each class has one, and it is run on each new object. */
  constructor(
    private readonly random: Random,
    private readonly options: { constructors?: boolean } = {},
  ) {
    for (const name of this.names) this.headers.set(name, this.header(name));
    for (let index = 0; index < 5; index++) {
      const parameter = descriptorOf(this.someType());
      const result = random.chance(0.7) ? descriptorOf(this.someType()) : 'V';
      this.selectors.push({ name: `m${index}`, descriptor: `(${parameter})${result}`, access: Access.Public });
    }
    for (let index = 0; index < 6; index++) {
      const isStatic = index >= 4;
      const type =
        index === 5 || (index === 3 && random.chance(0.5))
          ? `[${descriptorOf(random.pick([OBJECT, 'C0', 'I0']))}`
          : this.someType();
      const [owner, descriptor] = [random.pick(CLASSES.slice(0, isStatic ? 8 : 3)), descriptorOf(type)];
      this.fields.push({
        owner,
        name: `f${index}`,
        descriptor,
        access: Access.Public | (isStatic ? Access.Static : 0),
      });
      if (index >= 2) continue;
      this.methods.push({ owner, name: `getf${index}`, descriptor: `()${descriptor}`, access: Access.Public });
      this.methods.push({ owner, name: `setf${index}`, descriptor: `(${descriptor})V`, access: Access.Public });
    }
    for (const owner of this.names) {
      for (const selector of this.selectors) {
        if (!random.chance(0.35)) continue;
        const isAbstract = INTERFACES.includes(owner) && random.chance(0.7);
        const extra = isAbstract ? Access.Abstract : CLASSES.includes(owner) && random.chance(0.06) ? Access.Native : 0;
        this.methods.push({ ...selector, owner, access: selector.access | extra });
      }
      if (CLASSES.includes(owner))
        this.methods.push({
          ...random.pick(this.selectors),
          owner,
          name: 'run',
          access: Access.Public | Access.Static,
        });
    }
  }

  /** One version of every class. */
  units() {
    return new Map(this.names.map((name) => [name, this.version(name)]));
  }

  /** With `reparent`, the class also gets other supertypes, as after a careless recompilation. */
  version(name: string, reparent = false) {
    const header = reparent ? this.header(name) : this.headers.get(name);
    const unit = new UnitDraft(name);
    const methods = this.methods
      .filter(({ owner }) => owner === name)
      .concat(this.options.constructors && CLASSES.includes(name) ? [constructorOf(name)] : [])
      .map((method) => this.method(unit, header, method));
    unit.classes.push({ ...header, fields: this.fields.filter(({ owner }) => owner === name), methods });
    return unit;
  }

  /** Metadata that exposes a member, all members of a class, or a proxy. */
  metadata() {
    const { random } = this;
    const kind = random.chance(0.5) ? 'field' : 'method';
    const member = random.pick(kind === 'field' ? this.fields : this.methods);
    if (random.chance(0.15)) return lowerReflection({ members: [], proxies: [[random.pick(INTERFACES)]] });
    const owner = random.pick([member.owner, member.owner, random.pick(this.names), ANY]);
    const name = owner !== ANY && random.chance(0.25) ? ANY : member.name;
    return lowerReflection({ members: [{ kind, owner, name, inherited: random.chance(0.5) }], proxies: [] });
  }

  private header(name: string): ClassHeader {
    const { random } = this;
    const before = (names: string[]) => names.slice(0, names.includes(name) ? names.indexOf(name) : undefined);
    const interfaces = before(INTERFACES).filter(() => random.chance(0.3));
    if (INTERFACES.includes(name))
      return { name, flags: Access.Interface | Access.Abstract, superName: OBJECT, interfaces };
    const superName = name !== 'C0' && random.chance(0.7) ? random.pick(before(CLASSES)) : OBJECT;
    return { name, flags: random.chance(0.1) ? Access.Abstract : 0, superName, interfaces };
  }

  private someType(): string {
    const roll = this.random.next();
    if (roll < 0.25) return OBJECT;
    const type = this.random.pick([...INTERFACES, 'C0', 'C0', 'C1', 'C2']);
    return roll < 0.36 ? `[${descriptorOf(this.random.chance(0.4) ? OBJECT : type)}` : type;
  }

  private isSubtype(type: string, supertype: string): boolean {
    if (type === supertype || supertype === OBJECT) return true;
    if (isArray(type)) return isArray(supertype) && this.isSubtype(elementOf(type), elementOf(supertype));
    const header = this.headers.get(type);
    return (
      header !== undefined &&
      [header.superName, ...header.interfaces].some((parent) => this.isSubtype(parent, supertype))
    );
  }

  private method(unit: UnitDraft, header: ClassHeader, method: Member) {
    if (method.access & Access.Native) return lowerNative(header, method);
    const builder = new FragmentBuilder(header, method);
    const field = this.fields.find(({ name }) => method.name.endsWith(name));
    const locals: [string, number][] = [];
    if (field && this.random.chance(0.9)) {
      if (method.name.startsWith('get')) builder.return(builder.getField(field, 0));
      else builder.putField(field, 0, 1);
    } else if (!(method.access & Access.Abstract)) {
      locals.push(...this.body(builder).map((node, index): [string, number] => [`v${index}`, node]));
    }
    const named = simplify(builder, locals);
    noteConversions(unit, builder.nodes);
    return compact(builder, named, []);
  }

  /** Returns the values that it defined. */
  private body(builder: FragmentBuilder) {
    const { random } = this;
    const values = builder.parameters();
    const first = values.length;
    const typeOf = (value: number) => builder.nodes[value].type ?? OBJECT;
    const keep = (value: number) => {
      if (value !== NONE && (builder.nodes[value].type !== undefined || builder.nodes[value].operands.length > 0))
        values.push(value);
      return value;
    };
    const subtypes = (type: string) => this.names.filter((name) => this.isSubtype(name, type));
    const allocate = (type: string) => {
      if (isArray(type)) return keep(builder.allocate(type));
      const concrete = subtypes(type).filter((name) => !(this.headers.get(name).flags & Access.Abstract));
      if (concrete.length === 0) return NONE;
      const [made, earlier] = [random.pick(concrete), [...values]];
      const object = keep(builder.allocate(made));
      if (this.options.constructors) construct(made, object, earlier.length > 0 ? random.pick(earlier) : NONE);
      return object;
    };
    const construct = (type: string, object: number, argument: number) => {
      builder.offset++;
      builder.call(NodeKind.CallSpecial, constructorOf(type), type === OBJECT ? [object] : [object, argument]);
    };
    const valueOf = (type: string) => {
      const fitting = values.filter((value) => this.isSubtype(typeOf(value), type));
      const roll = random.next();
      builder.offset++;
      const value =
        roll < 0.55 && fitting.length > 0
          ? random.pick(fitting)
          : roll < 0.7 && values.length > 0
            ? keep(builder.cast(random.pick(values), type))
            : allocate(type);
      builder.offset++;
      return value;
    };
    const through = (member: Member) => ({
      ...member,
      owner: random.chance(0.3) ? random.pick(subtypes(member.owner)) : member.owner,
    });
    const call = (isWanted: (method: Member) => boolean) => {
      const callee = through(random.pick(this.methods.filter(isWanted)));
      const isStatic = callee.access & Access.Static;
      const types = signatureOf(callee.descriptor).parameters.map(({ reference }) => reference);
      const operands = (isStatic ? types : [callee.owner, ...types]).map(valueOf);
      const node = builder.call(isStatic ? NodeKind.CallStatic : NodeKind.CallVirtual, callee, operands);
      if (builder.nodes[node].type !== undefined) keep(node);
    };
    const access = () => {
      const field = through(random.pick(this.fields));
      const stored = random.chance(0.5)
        ? valueOf(signatureOf(`(${field.descriptor})V`).parameters[0].reference)
        : undefined;
      if (field.access & Access.Static)
        return stored === undefined ? keep(builder.getStatic(field)) : builder.putStatic(field, stored);
      const base = valueOf(field.owner);
      return stored === undefined ? keep(builder.getField(field, base)) : builder.putField(field, base, stored);
    };
    const element = () => {
      const shared = this.fields[5];
      const array = random.chance(0.5) ? keep(builder.getStatic(shared)) : valueOf(`[L${OBJECT};`);
      builder.offset++;
      if (random.chance(0.5)) return keep(builder.getElement(array));
      return builder.putElement(array, valueOf(elementOf(typeOf(array))));
    };
    const merge = () => {
      const sources = [valueOf(OBJECT), valueOf(OBJECT)];
      const node = builder.merge();
      for (const source of sources) builder.feed(node, source);
      keep(node);
    };
    const anyCall = () => call(() => true);
    const accessor = () => call(({ name }) => /^[gs]et/.test(name));
    const exception = () => (random.chance(0.6) ? builder.throw(valueOf('C1')) : handlers.push(builder.offset));
    const handlers: number[] = [];
    const { owner, descriptor } = this.fields[5];
    if (builder.method.name === 'run' && builder.owner.name === owner)
      builder.putStatic(this.fields[5], allocate(descriptor));
    if (builder.method.name === '<init>') {
      construct(builder.owner.superName, 0, random.chance(0.7) ? 1 : NONE);
      const own = this.fields.filter(
        (field) => !(field.access & Access.Static) && this.isSubtype(builder.owner.name, field.owner),
      );
      for (const field of own.filter(() => random.chance(0.5))) {
        const { reference } = signatureOf(`(${field.descriptor})V`).parameters[0];
        builder.putField(field, 0, random.chance(0.6) ? builder.cast(1, reference) : valueOf(reference));
      }
    }
    const statements = [anyCall, anyCall, anyCall, accessor, access, access, access, access, element, element, merge];
    for (let left = 1 + random.below(5); left > 0; left--) {
      builder.offset++;
      (random.chance(0.06) ? exception : random.pick(statements))();
    }
    const end = builder.offset;
    for (const start of handlers) keep(builder.caught('C1', start, end + 1));
    builder.offset = end + 1;
    const { reference } = signatureOf(builder.method.descriptor).result;
    if (reference !== undefined) builder.return(valueOf(reference));
    return values.slice(first);
  }
}
