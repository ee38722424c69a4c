package devirt.bytecode;

import static devirt.bytecode.Bytes.s4;
import static devirt.bytecode.Bytes.u2;

import java.util.ArrayList;
import java.util.List;

/**
 * As much of a class file as it takes to list its methods and put calls into them (JVMS 4.1). The JDK has no library
 * for this that both 17 and 25 offer. Malformed bytes end in an unchecked exception.
 */
public final class ClassFile {

  /** A method that the class declares. */
  public static final class Method {

    public final int access;
    public final String name;
    public final String descriptor;
    /** Null if it is abstract or native. */
    public final Code code;

    Method(int access, String name, String descriptor, Code code) {
      this.access = access;
      this.name = name;
      this.descriptor = descriptor;
      this.code = code;
    }
  }

  public final ConstantPool pool;
  public final String name;
  public final List<Method> methods = new ArrayList<>();
  private final byte[] bytes;

  public ClassFile(byte[] bytes) {
    this.bytes = bytes;
    pool = new ConstantPool(bytes);
    name = pool.className(u2(bytes, pool.end + 2));
    int interfaces = pool.end + 6;
    readMembers(readMembers(interfaces + 2 + 2 * u2(bytes, interfaces), new ArrayList<>()), methods);
  }

  /** The class under another name. Its own type must occur in no descriptor. */
  public byte[] renamed(String newName) {
    return pool.withClassName(u2(bytes, pool.end + 2), newName);
  }

  /**
   * The class with what was inserted into its methods, or null if its constants do not fit. A method that would grow
   * past a limit of the format stays as it was.
   */
  public byte[] rewritten() {
    if (pool.isOverfull()) return null;
    Bytes out = new Bytes();
    pool.writeTo(out);
    int copied = pool.end;
    for (Method method : methods) {
      Bytes attribute = method.code == null ? null : method.code.rewritten();
      if (attribute == null) continue;
      out
        .copy(bytes, copied, method.code.attribute - Integer.BYTES)
        .s4(attribute.length())
        .append(attribute);
      copied = method.code.attribute + s4(bytes, method.code.attribute - Integer.BYTES);
    }
    return out.copy(bytes, copied, bytes.length).toArray();
  }

  /** Fields and methods have the same layout. Returns where the list ends. */
  private int readMembers(int start, List<Method> into) {
    int at = start + 2;
    for (int members = u2(bytes, start); members > 0; members--) {
      int member = at;
      Code code = null;
      at += 8;
      for (int attributes = u2(bytes, member + 6); attributes > 0; attributes--) {
        if (pool.text(u2(bytes, at)).equals("Code")) code = new Code(bytes, pool, at + 6);
        at += 6 + s4(bytes, at + 2);
      }
      into.add(new Method(u2(bytes, member), pool.text(u2(bytes, member + 2)), pool.text(u2(bytes, member + 4)), code));
    }
    return at;
  }
}
