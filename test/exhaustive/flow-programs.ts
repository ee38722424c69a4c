import { Access } from '../../daemon/classfile/access.js';
import { OBJECT, THROWABLE } from '../../daemon/classfile/descriptors.js';
import { FragmentBuilder } from '../../daemon/fragment/builder.js';
import { type ClassHeader, type MemberDraft, NodeKind, NONE, UnitDraft } from '../../daemon/fragment/fragment.js';
import { lowerNative } from '../../daemon/fragment/models/natives.js';
import { compact, simplify } from '../../daemon/fragment/simplify.js';
import { engineWith } from '../support/memory-world.js';
import type { Random } from '../support/random-programs.js';

const CLASSES = ['K0', 'K1', 'K2', 'K3'];
const [ROOT] = CLASSES;
const VALUE = `L${ROOT};`;
const member = (name: string, descriptor: string, access = 0) => ({ owner: ROOT, name, descriptor, access });
const FIELDS = [member('f', VALUE), member('g', VALUE)];
const GLOBAL = member('global', VALUE, Access.Static);
const MAIN = member('main', '([Ljava/lang/String;)V', Access.Static);
const NATIVE = member('outside', `(${VALUE})${VALUE}`, Access.Static | Access.Native);
const ACCESSORS = [member('get', `()${VALUE}`), member('set', `(${VALUE})V`)];
const VIRTUAL = [
  member('v0', `(${VALUE})${VALUE}`),
  member('v1', `(${VALUE})V`),
  member('v2', `()${VALUE}`),
  ...ACCESSORS,
];
const DIRECT = [
  member('s0', `(${VALUE})${VALUE}`, Access.Static),
  member('s1', `(${VALUE}${VALUE})V`, Access.Static),
  member('s2', `()${VALUE}`, Access.Static),
  member('p0', `(${VALUE})${VALUE}`, Access.Private),
];

/**
 * A random program that starts at `K0`, in which any value fits anywhere. So its flows are long, and cross calls and
 * fields often enough for contexts to matter. `K3` is an exception in some of them.
 */
export function flowProgram(random: Random) {
  const units = CLASSES.map((name): [string, UnitDraft] => {
    const interfaces = name === 'K3' && random.chance(0.5) ? [THROWABLE] : [];
    const header = { name, flags: 0, superName: name === ROOT ? OBJECT : ROOT, interfaces };
    const declared = name === ROOT ? [MAIN, ...VIRTUAL, ...DIRECT] : VIRTUAL.filter(() => random.chance(0.4));
    const methods = declared.map((method) => methodOf(random, header, method));
    const unit = new UnitDraft(name);
    if (name === ROOT) methods.push(lowerNative(header, NATIVE));
    unit.classes.push({ ...header, fields: name === ROOT ? [...FIELDS, GLOBAL] : [], methods });
    return [name, unit];
  });
  const throwable = new UnitDraft(THROWABLE);
  throwable.classes.push({
    name: THROWABLE,
    flags: Access.Interface,
    superName: OBJECT,
    interfaces: [],
    fields: [],
    methods: [],
  });
  return engineWith([...units, [THROWABLE, throwable]]);
}

function methodOf(random: Random, header: ClassHeader, method: MemberDraft) {
  const builder = new FragmentBuilder(header, method);
  const values = method === MAIN ? [] : builder.parameters();
  const keep = (node: number) => {
    if (builder.nodes[node].type !== undefined) values.push(node);
    builder.offset++;
    return node;
  };
  const allocate = () => keep(builder.allocate(random.pick(CLASSES)));
  const value = () => (values.length === 0 || random.chance(0.25) ? allocate() : random.pick(values));
  const call = (callee: (typeof DIRECT)[number]) => {
    const isStatic = callee.access & Access.Static;
    const count = callee.descriptor.split(')')[0].split(';').length - 1;
    const operands = Array.from({ length: count }, () => (random.chance(0.1) ? NONE : value()));
    const kind = isStatic ? NodeKind.CallStatic : callee.access ? NodeKind.CallSpecial : NodeKind.CallVirtual;
    keep(builder.call(kind, callee, isStatic ? operands : [value(), ...operands]));
  };
  const common = [
    () => call(random.pick(VIRTUAL)),
    () => call(random.pick([...VIRTUAL, ...DIRECT])),
    () => call(random.pick(DIRECT)),
    () => keep(builder.getField(random.pick(FIELDS), value())),
    () => builder.putField(random.pick(FIELDS), value(), value()),
  ];
  const rare = [
    () => keep(builder.getStatic(GLOBAL)),
    () => builder.putStatic(GLOBAL, value()),
    () => keep(builder.cast(value(), random.pick(CLASSES))),
    () => builder.throw(value()),
    () => call(NATIVE),
  ];
  if (ACCESSORS.some((accessor) => accessor === method) && header.name === ROOT) {
    if (method.name === 'get') builder.return(builder.getField(FIELDS[0], 0));
    else builder.putField(FIELDS[0], 0, 1);
  } else {
    for (let left = method === MAIN ? 14 : random.below(3); left > 0; left--) {
      random.pick(random.chance(0.15) ? rare : common)();
      builder.offset++;
    }
    if (random.chance(0.1)) keep(builder.caught(ROOT, 0, builder.offset));
    if (!method.descriptor.endsWith('V')) builder.return(value());
  }
  const locals = values.map((node, index): [string, number] => [`v${index}`, node]);
  return compact(builder, simplify(builder, locals), []);
}
