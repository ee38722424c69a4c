import { ClassFormatError, u2At } from './cursor.js';

/** The opcodes that move references or change the flow of control: JVMS 6.5. `stackEffect` covers the others. */
export const enum Op {
  Ldc = 18,
  LdcW = 19,
  Ldc2W = 20,
  Iload = 21,
  Aload = 25,
  Aload0 = 42,
  Aload1 = 43,
  Aload2 = 44,
  Aload3 = 45,
  Aaload = 50,
  Istore = 54,
  Astore = 58,
  Astore0 = 75,
  Astore1 = 76,
  Astore2 = 77,
  Astore3 = 78,
  Aastore = 83,
  Dup = 89,
  DupX1 = 90,
  DupX2 = 91,
  Dup2 = 92,
  Dup2X1 = 93,
  Dup2X2 = 94,
  Swap = 95,
  Iinc = 132,
  Ifeq = 153,
  Ifne = 154,
  Goto = 167,
  Jsr = 168,
  Ret = 169,
  Tableswitch = 170,
  Lookupswitch = 171,
  Ireturn = 172,
  Areturn = 176,
  Return = 177,
  Getstatic = 178,
  Putstatic = 179,
  Getfield = 180,
  Putfield = 181,
  Invokevirtual = 182,
  Invokespecial = 183,
  Invokestatic = 184,
  Invokeinterface = 185,
  Invokedynamic = 186,
  New = 187,
  Newarray = 188,
  Anewarray = 189,
  Athrow = 191,
  Checkcast = 192,
  Instanceof = 193,
  Wide = 196,
  Multianewarray = 197,
  Ifnull = 198,
  Ifnonnull = 199,
  GotoW = 200,
  JsrW = 201,
}

export class UnknownOpcodeError extends ClassFormatError {}

/**
 * Every opcode in order, as `name length pops pushes`, counted in bytes and stack slots. `x4` stands for four opcodes
 * in a row. A length of 0 is variable, and an instruction with no stack effect here is interpreted by itself.
 */
const TABLE = `
  nop 1 0 0, aconst_null 1 0 1, iconst 1 0 1 x7, lconst 1 0 2 x2, fconst 1 0 1 x3, dconst 1 0 2 x2,
  bipush 2 0 1, sipush 3 0 1, ldc 2, ldc_w 3, ldc2_w 3,
  iload 2 0 1, lload 2 0 2, fload 2 0 1, dload 2 0 2, aload 2,
  iload_n 1 0 1 x4, lload_n 1 0 2 x4, fload_n 1 0 1 x4, dload_n 1 0 2 x4, aload_n 1 x4,
  iaload 1 2 1, laload 1 2 2, faload 1 2 1, daload 1 2 2, aaload 1, baload 1 2 1, caload 1 2 1, saload 1 2 1,
  istore 2 1 0, lstore 2 2 0, fstore 2 1 0, dstore 2 2 0, astore 2,
  istore_n 1 1 0 x4, lstore_n 1 2 0 x4, fstore_n 1 1 0 x4, dstore_n 1 2 0 x4, astore_n 1 x4,
  iastore 1 3 0, lastore 1 4 0, fastore 1 3 0, dastore 1 4 0, aastore 1, bastore 1 3 0, castore 1 3 0, sastore 1 3 0,
  pop 1 1 0, pop2 1 2 0, dup 1, dup_x1 1, dup_x2 1, dup2 1, dup2_x1 1, dup2_x2 1, swap 1,
  iadd 1 2 1, ladd 1 4 2, fadd 1 2 1, dadd 1 4 2, isub 1 2 1, lsub 1 4 2, fsub 1 2 1, dsub 1 4 2,
  imul 1 2 1, lmul 1 4 2, fmul 1 2 1, dmul 1 4 2, idiv 1 2 1, ldiv 1 4 2, fdiv 1 2 1, ddiv 1 4 2,
  irem 1 2 1, lrem 1 4 2, frem 1 2 1, drem 1 4 2, ineg 1 1 1, lneg 1 2 2, fneg 1 1 1, dneg 1 2 2,
  ishl 1 2 1, lshl 1 3 2, ishr 1 2 1, lshr 1 3 2, iushr 1 2 1, lushr 1 3 2,
  iand 1 2 1, land 1 4 2, ior 1 2 1, lor 1 4 2, ixor 1 2 1, lxor 1 4 2, iinc 3 0 0,
  i2l 1 1 2, i2f 1 1 1, i2d 1 1 2, l2i 1 2 1, l2f 1 2 1, l2d 1 2 2, f2i 1 1 1, f2l 1 1 2, f2d 1 1 2,
  d2i 1 2 1, d2l 1 2 2, d2f 1 2 1, i2b 1 1 1, i2c 1 1 1, i2s 1 1 1,
  lcmp 1 4 1, fcmp 1 2 1 x2, dcmp 1 4 1 x2, if 3 1 0 x6, if_icmp 3 2 0 x6, if_acmp 3 2 0 x2,
  goto 3 0 0, jsr 3 0 1, ret 2 0 0, tableswitch 0 1 0, lookupswitch 0 1 0,
  ireturn 1 1 0, lreturn 1 2 0, freturn 1 1 0, dreturn 1 2 0, areturn 1, return 1 0 0,
  getstatic 3, putstatic 3, getfield 3, putfield 3,
  invokevirtual 3, invokespecial 3, invokestatic 3, invokeinterface 5, invokedynamic 5,
  new 3, newarray 2, anewarray 3, arraylength 1 1 1, athrow 1, checkcast 3, instanceof 3 1 1,
  monitorenter 1 1 0, monitorexit 1 1 0, wide 0, multianewarray 4, ifnull 3 1 0, ifnonnull 3 1 0,
  goto_w 5 0 0, jsr_w 5 0 1`;

interface Opcode {
  readonly length: number;
  /** For an instruction that only takes and leaves slots in which no reference can be followed. */
  readonly stackEffect: { readonly pops: number; readonly pushes: number } | undefined;
}

export const OPCODES: readonly Opcode[] = TABLE.split(',').flatMap((entry) => {
  const [row, repeat = '1'] = entry.trim().split(' x');
  const [, length, pops, pushes] = row.split(' ').map(Number);
  const opcode = { length, stackEffect: pops === undefined ? undefined : { pops, pushes } };
  return new Array<Opcode>(Number(repeat)).fill(opcode);
});

/** The element types of `newarray`, from its operand 4 on. */
export const PRIMITIVE_ARRAYS: readonly string[] = ['[Z', '[C', '[F', '[D', '[B', '[S', '[I', '[J'];

/** The opcode at `offset`, or the one that it widens. */
export function opcodeAt(code: Buffer, offset: number): Op {
  return code[offset] === Op.Wide ? code[offset + 1] : code[offset];
}

/** The local that an `aload`, `astore` or `ret` names. */
export function slotAt(code: Buffer, offset: number): number {
  const op: Op = code[offset];
  if (op === Op.Wide) return u2At(code, offset + 2);
  if (op >= Op.Aload0 && op <= Op.Aload3) return op - Op.Aload0;
  if (op >= Op.Astore0 && op <= Op.Astore3) return op - Op.Astore0;
  return code[offset + 1];
}

export function isAstore(op: Op): boolean {
  return op === Op.Astore || (op >= Op.Astore0 && op <= Op.Astore3);
}

export function nextOffset(code: Buffer, offset: number): number {
  const op: Op = code[offset];
  if (op >= OPCODES.length) throw new UnknownOpcodeError(`unknown opcode ${op} at offset ${offset}`);
  const next = OPCODES[op].length > 0 ? offset + OPCODES[op].length : endOfVariableLength(code, offset);
  if (next > code.length) throw cutShort(offset);
  return next;
}

function endOfVariableLength(code: Buffer, offset: number): number {
  if (code[offset] !== Op.Wide) return switchTable(code, offset).end;
  const op = opcodeAt(code, offset);
  if (op === Op.Iinc) return offset + 6;
  if ((op >= Op.Iload && op <= Op.Aload) || (op >= Op.Istore && op <= Op.Astore) || op === Op.Ret) return offset + 4;
  throw new ClassFormatError(`the instruction at offset ${offset} cannot be wide`);
}

/** Where a switch keeps its default, and the first, the spacing and the end of its other jumps. */
function switchTable(code: Buffer, offset: number): { fallback: number; first: number; stride: number; end: number } {
  const fallback = (offset + 4) & ~3;
  const dense = code[offset] === Op.Tableswitch;
  const entries = fallback + (dense ? 12 : 8);
  if (entries > code.length) throw cutShort(offset);
  const operand = code.readInt32BE(fallback + 4);
  const count = dense ? code.readInt32BE(fallback + 8) - operand + 1 : operand;
  if (count < 0) throw cutShort(offset);
  const stride = dense ? 4 : 8;
  return { fallback, first: fallback + 12, stride, end: entries + count * stride };
}

function cutShort(offset: number): ClassFormatError {
  return new ClassFormatError(`the instruction at offset ${offset} runs past the end of the code`);
}

/** Where the instruction can jump, or `undefined` if it always goes on to the next one. */
export function jumpsAt(code: Buffer, offset: number): number[] | undefined {
  const op = opcodeAt(code, offset);
  if (op < Op.Ifeq) return undefined;
  if (op <= Op.Jsr || op === Op.Ifnull || op === Op.Ifnonnull) return [offset + code.readInt16BE(offset + 1)];
  if (op === Op.GotoW || op === Op.JsrW) return [offset + code.readInt32BE(offset + 1)];
  if (op === Op.Tableswitch || op === Op.Lookupswitch) {
    const { fallback, first, stride, end } = switchTable(code, offset);
    const targets = [offset + code.readInt32BE(fallback)];
    for (let at = first; at < end; at += stride) targets.push(offset + code.readInt32BE(at));
    return targets;
  }
  return op <= Op.Return || op === Op.Athrow ? [] : undefined;
}

export function isConditionalJump(op: Op): boolean {
  return (op >= Op.Ifeq && op < Op.Goto) || op === Op.Ifnull || op === Op.Ifnonnull;
}
