/*
 * Writes class files that no compiler would. Code is text, with instructions parted by commas or line ends:
 *
 *     new A, dup, invokespecial A.<init>()V, top:, getstatic A.next:LA;, ifnull top, ldc #7
 *
 * `#7` is an index that a method of `Assembler` returned. `byte 203` is a raw byte, `wide` prefixes the instruction
 * after it, a `tableswitch` takes the default and then the labels from 0 on, and a `lookupswitch` takes the default
 * and then `key=label`. No stack maps are written, so code with jumps needs a version below 51.
 */

export const Flag = { Public: 1, Private: 2, Static: 8, Final: 0x10, Super: 0x20, Native: 0x100 };
export const INTERFACE = Flag.Public | 0x200 | 0x400;
export const ABSTRACT = Flag.Public | 0x400;
export const STATIC = Flag.Public | Flag.Static;

/** Each row starts at an opcode and counts up: JVMS 7. */
const MNEMONICS = `
  0 nop aconst_null iconst_m1 iconst_0 iconst_1 iconst_2
  9 lconst_0 lconst_1 fconst_0 fconst_1 fconst_2 dconst_0 dconst_1 bipush
  18 ldc ldc_w ldc2_w iload lload fload dload aload
  42 aload_0 aload_1 aload_2 aload_3
  50 aaload
  54 istore lstore fstore dstore astore
  75 astore_0 astore_1 astore_2 astore_3
  83 aastore
  87 pop pop2 dup dup_x1 dup_x2 dup2 dup2_x1 dup2_x2 swap
  132 iinc
  153 ifeq ifne
  167 goto jsr ret tableswitch lookupswitch ireturn
  176 areturn return getstatic putstatic getfield putfield invokevirtual invokespecial invokestatic invokeinterface
  186 invokedynamic new newarray anewarray arraylength athrow checkcast instanceof monitorenter monitorexit wide
  198 ifnull ifnonnull goto_w jsr_w`;

const OPCODES = new Map(
  MNEMONICS.trim()
    .split('\n')
    .flatMap((row) => {
      const [first, ...names] = row.trim().split(' ');
      return names.map((name, index) => [name, Number(first) + index] as const);
    }),
);

/** The kinds of method handle, from 1 on: JVMS 5.4.3.5. */
const HANDLE_KINDS =
  'getfield getstatic putfield putstatic invokevirtual invokestatic invokespecial new invokeinterface';

type Bytes = readonly number[];
export type Attributes = Record<string, Bytes>;

export interface ClassOptions {
  version?: number;
  minor?: number;
  access?: number;
  extends?: string;
  implements?: string[];
  attributes?: Attributes;
}

export interface MethodOptions {
  access?: number;
  /** Each is the labels `start end target`, and then the class unless it catches everything. */
  handlers?: string[];
  maxLocals?: number;
  attributes?: Attributes;
  /** The layout of the `Code` attribute before version 45.3. */
  narrow?: boolean;
}

export const u2 = (value: number) => [(value >> 8) & 0xff, value & 0xff];
const u4 = (value: number) => [...u2(value >> 16), ...u2(value)];
const table = (entries: readonly Bytes[]) => [...u2(entries.length), ...entries.flat()];

export class Assembler {
  /** For each method's name, the offsets of its labels. */
  readonly labels = new Map<string, Map<string, number>>();
  private readonly pool = new Map<string, number>();
  private readonly poolBytes: Bytes[] = [];
  private poolSize = 1;
  private readonly fields: Bytes[] = [];
  private readonly methods: Bytes[] = [];
  private readonly bootstraps: Bytes[] = [];

  constructor(
    readonly name: string,
    private readonly options: ClassOptions = {},
  ) {}

  /** JVMS 4.4.7. */
  utf8(text: string) {
    const bytes = text.split('').flatMap((char) => {
      const unit = char.charCodeAt(0);
      const tail = (shift: number) => 0x80 | ((unit >> shift) & 0x3f);
      if (unit > 0 && unit < 0x80) return [unit];
      return unit < 0x800 ? [0xc0 | (unit >> 6), tail(0)] : [0xe0 | (unit >> 12), tail(6), tail(0)];
    });
    return this.entry([1, ...u2(bytes.length), ...bytes]);
  }

  int(value: number) {
    return this.entry([3, ...u4(value)]);
  }

  long(value: number) {
    return this.entry([5, ...u4(0), ...u4(value)], 2);
  }

  class(name: string) {
    return this.entry([7, ...u2(this.utf8(name))]);
  }

  string(text: string) {
    return this.entry([8, ...u2(this.utf8(text))]);
  }

  methodType(descriptor: string) {
    return this.entry([16, ...u2(this.utf8(descriptor))]);
  }

  /** Takes the instruction that the handle stands for, such as `invokestatic A.make()LA;`. */
  handle(instruction: string) {
    const [kind, member] = instruction.split(' ');
    const reference = this.member(member, kind === 'invokeinterface');
    return this.entry([15, HANDLE_KINDS.split(' ').indexOf(kind) + 1, ...u2(reference)]);
  }

  /** A call site for `name()V`, a dynamic constant for `name:I`. */
  dynamic(selector: string, bootstrap: string, constants: number[] = []) {
    const index = this.bootstraps.length;
    this.bootstraps.push([...u2(this.handle(`invokestatic ${bootstrap}`)), ...table(constants.map(u2))]);
    return this.entry([selector.includes('(') ? 18 : 17, ...u2(index), ...u2(this.nameAndType(selector))]);
  }

  field(selector: string, access = STATIC, attributes: Attributes = {}) {
    this.fields.push(this.declaration(selector, access, attributes));
    return this;
  }

  method(selector: string, code: string | undefined, options: MethodOptions = {}) {
    const { access = STATIC, attributes } = options;
    const body: Attributes = code === undefined ? {} : { Code: this.code(splitSelector(selector)[0], code, options) };
    this.methods.push(this.declaration(selector, access, { ...body, ...attributes }));
    return this;
  }

  withConstructor() {
    const code = `aload_0, invokespecial ${this.superName}.<init>()V, return`;
    return this.method('<init>()V', code, { access: Flag.Public });
  }

  bytes() {
    const { version = 49, minor = 0, access = Flag.Public | Flag.Super, attributes } = this.options;
    const bootstraps: Attributes = this.bootstraps.length > 0 ? { BootstrapMethods: table(this.bootstraps) } : {};
    const body = [
      [access, this.class(this.name), this.class(this.superName)].flatMap(u2),
      table((this.options.implements ?? []).map((name) => u2(this.class(name)))),
      table(this.fields),
      table(this.methods),
      this.attributes({ ...bootstraps, ...attributes }),
    ];
    return Buffer.from([u4(0xcafebabe), u2(minor), u2(version), u2(this.poolSize), ...this.poolBytes, ...body].flat());
  }

  private get superName() {
    return this.options.extends ?? 'java/lang/Object';
  }

  private entry(bytes: Bytes, slots = 1) {
    const key = bytes.join();
    if (!this.pool.has(key)) {
      this.pool.set(key, this.poolSize);
      this.poolBytes.push(bytes);
      this.poolSize += slots;
    }
    return this.pool.get(key)!;
  }

  private nameAndType(selector: string) {
    return this.entry([12, ...splitSelector(selector).flatMap((part) => u2(this.utf8(part)))]);
  }

  private member(text: string, isInterface: boolean) {
    const [owner, selector] = text.split('.');
    const tag = !selector.includes('(') ? 9 : isInterface ? 11 : 10;
    return this.entry([tag, ...u2(this.class(owner)), ...u2(this.nameAndType(selector))]);
  }

  private declaration(selector: string, access: number, attributes: Attributes) {
    const names = splitSelector(selector).flatMap((part) => u2(this.utf8(part)));
    return [...u2(access), ...names, ...this.attributes(attributes)];
  }

  private attributes(attributes: Attributes) {
    return table(
      Object.entries(attributes).map(([name, body]) => [...u2(this.utf8(name)), ...u4(body.length), ...body]),
    );
  }

  private code(method: string, text: string, { handlers = [], maxLocals = 16, narrow }: MethodOptions) {
    const labels = new Map<string, number>();
    this.labels.set(method, labels);
    const instructions = text.split(/[,\n]/).flatMap((part) => part.trim() || []);
    // No length depends on a label, so the first pass finds them all.
    const pass = (offsetOf: (label: string) => number) => {
      const bytes: number[] = [];
      for (const instruction of instructions) {
        if (instruction.endsWith(':')) labels.set(instruction.slice(0, -1), bytes.length);
        else bytes.push(...this.instruction(instruction.split(' '), bytes.length, offsetOf));
      }
      return bytes;
    };
    const offsetOf = (label: string) => labels.get(label) ?? fail(`${method} has no label ${label}`);
    pass(() => 0);
    const bytes = pass(offsetOf);
    const rows = handlers.map((handler) => {
      const [start, end, target, type] = handler.split(' ');
      return [...[start, end, target].map(offsetOf), type ? this.class(type) : 0].flatMap(u2);
    });
    const maxStack = 16;
    const sizes = narrow
      ? [maxStack, maxLocals, ...u2(bytes.length)]
      : [...u2(maxStack), ...u2(maxLocals), ...u4(bytes.length)];
    return [...sizes, ...bytes, ...table(rows), ...table([])];
  }

  private instruction([name, ...operands]: string[], offset: number, offsetOf: (label: string) => number): Bytes {
    if (name === 'byte') return operands.map(Number);
    const opcodeOf = (mnemonic: string) => OPCODES.get(mnemonic) ?? fail(`no instruction is called ${mnemonic}`);
    const opcode = opcodeOf(name);
    const [first, ...rest] = operands;
    const jump = (label: string) => offsetOf(label) - offset;
    if (first === undefined) return [opcode];
    if (name === 'wide') return [opcode, opcodeOf(first), ...rest.map(Number).flatMap(u2)];
    if (name.endsWith('switch')) {
      const words =
        name === 'tableswitch'
          ? [0, rest.length - 1, ...rest.map(jump)]
          : [rest.length, ...rest.map((pair) => pair.split('=')).flatMap(([key, label]) => [Number(key), jump(label)])];
      return [opcode, ...new Array<number>(3 - (offset % 4)).fill(0), ...[jump(first), ...words].flatMap(u4)];
    }
    if (/^(if|goto|jsr)/.test(name)) return [opcode, ...(name.endsWith('_w') ? u4 : u2)(jump(first))];
    if (first.startsWith('#')) {
      const index = Number(first.slice(1));
      return name === 'ldc' ? [opcode, index] : [opcode, ...u2(index), ...(name === 'invokedynamic' ? [0, 0] : [])];
    }
    if (name === 'invokeinterface') return [opcode, ...u2(this.member(first, true)), 1 + argumentSlots(first), 0];
    if (/^(invoke|get|put)/.test(name)) return [opcode, ...u2(this.member(first, false))];
    return [opcode, ...(/^-?\d/.test(first) ? operands.map((value) => Number(value) & 0xff) : u2(this.class(first)))];
  }
}

/** `size:I` or `run()V`. */
function splitSelector(selector: string) {
  return selector.includes('(') ? selector.split(/(?=\()/) : selector.split(':');
}

function argumentSlots(method: string) {
  const parameters = method.slice(method.indexOf('(') + 1, method.indexOf(')'));
  return parameters.replace(/\[*L[^;]*;|\[+./g, 'I').replace(/[JD]/g, 'II').length;
}

function fail(message: string): never {
  throw new Error(message);
}
