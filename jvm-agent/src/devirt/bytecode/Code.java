package devirt.bytecode;

import static devirt.bytecode.Bytes.s4;
import static devirt.bytecode.Bytes.u1;
import static devirt.bytecode.Bytes.u2;

/**
 * A method's {@code Code} attribute (JVMS 4.7.3), into which instructions can be inserted. They must not branch, and
 * must leave the stack and the method's own locals as they were, so that its stack map frames only have to be moved.
 */
public final class Code {

  private static final int LIMIT = 0xffff;

  /** Where the attribute's content begins in the class file. */
  final int attribute;
  private final byte[] bytes;
  private final ConstantPool pool;
  private final int start;
  private final int length;
  private Bytes[] insertions;
  private int moreStack;
  private int moreLocals;

  Code(byte[] bytes, ConstantPool pool, int attribute) {
    this.bytes = bytes;
    this.pool = pool;
    this.attribute = attribute;
    start = attribute + 8;
    length = s4(bytes, attribute + 4);
  }

  public int length() {
    return length;
  }

  /** The first slot that the method itself does not use. */
  public int freeLocal() {
    return u2(bytes, attribute + 2);
  }

  public int opcode(int offset) {
    return u1(bytes, start + offset);
  }

  /** The index of the constant that an instruction names. */
  public int constant(int offset) {
    return u2(bytes, start + offset + 1);
  }

  /** The offset of the next instruction. */
  public int after(int offset) {
    int opcode = opcode(offset);
    if (opcode == Opcodes.WIDE) return offset + (opcode(offset + 1) == Opcodes.IINC ? 6 : 4);
    int table = aligned(offset);
    if (opcode == Opcodes.TABLESWITCH) return checked(offset, table + 16 + 4L * (word(table + 8) - word(table + 4)));
    if (opcode == Opcodes.LOOKUPSWITCH) return checked(offset, table + 8 + 8L * word(table + 4));
    return offset + Opcodes.lengthOf(opcode);
  }

  /** Whatever jumps to the instruction at {@code offset} runs the insertion first. */
  public void insert(int offset, Bytes instructions, int stack, int locals) {
    if (insertions == null) insertions = new Bytes[length];
    insertions[offset] = insertions[offset] == null ? instructions : insertions[offset].append(instructions);
    moreStack = Math.max(moreStack, stack);
    moreLocals = Math.max(moreLocals, locals);
  }

  /** The attribute's new content, or null if nothing was inserted or it does not fit. */
  Bytes rewritten() {
    if (insertions == null) return null;
    int[] labels = new int[length + 1];
    int[] positions = new int[length + 1];
    int position = 0;
    for (int offset = 0; offset < length; offset = after(offset)) {
      labels[offset] = position;
      positions[offset] = position += insertions[offset] == null ? 0 : insertions[offset].length();
      position += isSwitch(offset)
        ? aligned(position) - position + after(offset) - aligned(offset)
        : after(offset) - offset;
    }
    labels[length] = position;
    int stack = u2(bytes, attribute) + moreStack;
    int locals = freeLocal() + moreLocals;
    if (position > LIMIT || stack > LIMIT || locals > LIMIT) return null;
    Bytes out = new Bytes().u2(stack).u2(locals).s4(position);
    for (int offset = 0; offset < length; offset = after(offset)) {
      if (insertions[offset] != null) out.append(insertions[offset]);
      if (!move(offset, positions[offset], labels, out)) return null;
    }
    new Tables(bytes, pool, labels, positions, out).move(start + length);
    return out;
  }

  /** Returns false if a branch no longer reaches its target. */
  private boolean move(int offset, int position, int[] labels, Bytes out) {
    int opcode = opcode(offset);
    int end = after(offset);
    if (Opcodes.isShortBranch(opcode)) {
      int distance = labels[offset + (short) u2(bytes, start + offset + 1)] - position;
      out.u1(opcode).u2(distance);
      return distance == (short) distance;
    }
    if (opcode == Opcodes.GOTO_W || opcode == Opcodes.JSR_W) {
      out.u1(opcode).s4(labels[offset + word(offset + 1)] - position);
    } else if (isSwitch(offset)) {
      out.u1(opcode);
      for (int padding = position + 1; padding < aligned(position); padding++) out.u1(0);
      for (int at = aligned(offset), index = 0; at < end; at += 4, index++) {
        boolean isTarget = index == 0 || (index > 2 && (opcode == Opcodes.TABLESWITCH || index % 2 == 1));
        out.s4(isTarget ? labels[offset + word(at)] - position : word(at));
      }
    } else {
      out.copy(bytes, start + offset, start + end);
    }
    return true;
  }

  private boolean isSwitch(int offset) {
    return opcode(offset) == Opcodes.TABLESWITCH || opcode(offset) == Opcodes.LOOKUPSWITCH;
  }

  /** Where the table of a switch at this offset begins. */
  private static int aligned(int offset) {
    return (offset + 4) & ~3;
  }

  private int word(int offset) {
    return s4(bytes, start + offset);
  }

  private int checked(int offset, long end) {
    if (end <= offset || end > length) throw new IllegalArgumentException("a switch runs past the end of its method");
    return (int) end;
  }
}
