package devirt.bytecode;

/** Moves the offsets in what follows a method's instructions: its handlers, lines, locals and stack map frames. */
final class Tables {

  // JVMS 4.7.4.
  private static final int SAME_LOCALS = 64,
    RESERVED = 128,
    SAME_LOCALS_EXTENDED = 247,
    SAME_EXTENDED = 251,
    FULL = 255;
  private static final int OBJECT = 7,
    UNINITIALIZED = 8;

  private final byte[] bytes;
  private final ConstantPool pool;
  /** For an old offset, where its insertion now begins, and where its instruction does. */
  private final int[] labels, positions;
  private final Bytes result;
  private Bytes out;
  private int at;

  Tables(byte[] bytes, ConstantPool pool, int[] labels, int[] positions, Bytes result) {
    this.bytes = bytes;
    this.pool = pool;
    this.labels = labels;
    this.positions = positions;
    this.result = out = result;
  }

  void move(int start) {
    at = start;
    for (int handlers = copy(); handlers > 0; handlers--) out
      .u2(labels[u2()])
      .u2(labels[u2()])
      .u2(labels[u2()])
      .u2(u2());
    Bytes attributes = new Bytes();
    int kept = 0;
    for (int count = u2(); count > 0; count--) {
      int name = u2();
      int end = at + 4 + Bytes.s4(bytes, at);
      at += 4;
      out = new Bytes();
      switch (pool.text(name)) {
        case "LineNumberTable" -> lines();
        case "LocalVariableTable", "LocalVariableTypeTable" -> locals();
        case "StackMapTable" -> frames();
        // Any other, such as type annotations, would keep stale offsets, and no running program can read it.
        default -> out = null;
      }
      if (out != null) {
        attributes.u2(name).s4(out.length()).append(out);
        kept++;
      }
      at = end;
    }
    result.u2(kept).append(attributes);
  }

  private void lines() {
    for (int count = copy(); count > 0; count--) out.u2(labels[u2()]).u2(u2());
  }

  private void locals() {
    for (int count = copy(); count > 0; count--) {
      int from = u2();
      out
        .u2(labels[from])
        .u2(labels[from + u2()] - labels[from])
        .u2(u2())
        .u2(u2())
        .u2(u2());
    }
  }

  /** Each frame is written in its extended form, which has room for any distance. */
  private void frames() {
    int offset = -1;
    int written = -1;
    for (int count = copy(); count > 0; count--) {
      int type = Bytes.u1(bytes, at++);
      offset += 1 + (type < RESERVED ? type % SAME_LOCALS : u2());
      if (type < RESERVED) type = type < SAME_LOCALS ? SAME_EXTENDED : SAME_LOCALS_EXTENDED;
      out.u1(type).u2(labels[offset] - written - 1);
      written = labels[offset];
      if (type == FULL) {
        types(copy());
        types(copy());
      } else {
        types(type == SAME_LOCALS_EXTENDED ? 1 : type - SAME_EXTENDED);
      }
    }
  }

  private void types(int count) {
    for (; count > 0; count--) {
      int tag = Bytes.u1(bytes, at++);
      out.u1(tag);
      if (tag == OBJECT) copy();
      else if (tag == UNINITIALIZED) out.u2(positions[u2()]);
    }
  }

  private int copy() {
    int value = u2();
    out.u2(value);
    return value;
  }

  private int u2() {
    at += 2;
    return Bytes.u2(bytes, at - 2);
  }
}
