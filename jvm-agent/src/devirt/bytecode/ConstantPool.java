package devirt.bytecode;

import static devirt.bytecode.Bytes.u1;
import static devirt.bytecode.Bytes.u2;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** JVMS 4.4. Constants are only ever added, so the indexes in the code stay valid. */
public final class ConstantPool {

  private static final int START = 10;
  private static final int UTF8 = 1,
    INTEGER = 3,
    LONG = 5,
    DOUBLE = 6,
    CLASS = 7;
  private static final int METHOD = 10,
    INTERFACE_METHOD = 11,
    NAME_AND_TYPE = 12;
  /** By tag. */
  private static final int[] SIZES = { 0, 3, 0, 5, 5, 9, 9, 3, 3, 5, 5, 5, 5, 0, 0, 4, 3, 5, 5, 3, 3 };

  /** A method as an instruction names it. */
  public static final class Reference {

    public final String owner;
    public final String name;
    public final String descriptor;

    Reference(String owner, String name, String descriptor) {
      this.owner = owner;
      this.name = name;
      this.descriptor = descriptor;
    }
  }

  final int end;
  private final byte[] bytes;
  private final int[] starts;
  private final String[] texts;
  private final Bytes added = new Bytes();
  private final Map<String, Integer> addedMethods = new HashMap<>();
  private int count;

  ConstantPool(byte[] bytes) {
    this.bytes = bytes;
    count = u2(bytes, START - 2);
    starts = new int[count];
    texts = new String[count];
    int at = START;
    for (int index = 1; index < count; index++) {
      int tag = u1(bytes, (starts[index] = at));
      if (SIZES[tag] == 0) throw new IllegalArgumentException("a constant has the tag " + tag);
      at += SIZES[tag] + (tag == UTF8 ? u2(bytes, at + 1) : 0);
      if (tag == LONG || tag == DOUBLE) index++;
    }
    end = at;
  }

  /** Decodes modified UTF-8. */
  String text(int index) {
    if (texts[index] != null) return texts[index];
    char[] chars = new char[u2(bytes, starts[index] + 1)];
    int length = 0;
    for (int at = starts[index] + 3, stop = at + chars.length; at < stop; ) {
      int lead = u1(bytes, at++);
      int value = lead < 0x80 ? lead : ((lead & (lead < 0xe0 ? 0x1f : 0x0f)) << 6) | (bytes[at++] & 0x3f);
      chars[length++] = (char) (lead < 0xe0 ? value : (value << 6) | (bytes[at++] & 0x3f));
    }
    return (texts[index] = new String(chars, 0, length));
  }

  String className(int index) {
    return text(u2(bytes, starts[index] + 1));
  }

  public Reference method(int index) {
    int nameAndType = starts[u2(bytes, starts[index] + 3)];
    String owner = className(u2(bytes, starts[index] + 1));
    return new Reference(owner, text(u2(bytes, nameAndType + 1)), text(u2(bytes, nameAndType + 3)));
  }

  /** Every method that the class names. */
  public List<Reference> methods() {
    List<Reference> methods = new ArrayList<>();
    for (int index = 1; index < starts.length; index++) {
      int tag = starts[index] == 0 ? 0 : u1(bytes, starts[index]);
      if (tag == METHOD || tag == INTERFACE_METHOD) methods.add(method(index));
    }
    return methods;
  }

  public int addInteger(int value) {
    added.u1(INTEGER).s4(value);
    return count++;
  }

  /** The names must be in ASCII. */
  public int addMethod(String owner, String name, String descriptor) {
    Integer known = addedMethods.get(owner + name + descriptor);
    if (known != null) return known;
    int[] parts = { addText(owner), addText(name), addText(descriptor) };
    added
      .u1(CLASS)
      .u2(parts[0])
      .u1(NAME_AND_TYPE)
      .u2(parts[1])
      .u2(parts[2])
      .u1(METHOD)
      .u2(count)
      .u2(count + 1);
    count += 3;
    addedMethods.put(owner + name + descriptor, count - 1);
    return count - 1;
  }

  /** Returns a copy of the class file in which the class constant at {@code index} has another name. */
  byte[] withClassName(int index, String name) {
    int text = addText(name);
    Bytes out = new Bytes();
    writeTo(out);
    byte[] renamed = out.copy(bytes, end, bytes.length).toArray();
    renamed[starts[index] + 1] = (byte) (text >> 8);
    renamed[starts[index] + 2] = (byte) text;
    return renamed;
  }

  boolean isOverfull() {
    return count > 0xffff;
  }

  /** Writes the class file up to the end of the pool. */
  void writeTo(Bytes out) {
    out
      .copy(bytes, 0, START - 2)
      .u2(count)
      .copy(bytes, START, end)
      .append(added);
  }

  private int addText(String ascii) {
    added.u1(UTF8).u2(ascii.length());
    for (int at = 0; at < ascii.length(); at++) added.u1(ascii.charAt(at));
    return count++;
  }
}
