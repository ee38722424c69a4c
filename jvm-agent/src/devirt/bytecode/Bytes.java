package devirt.bytecode;

import java.util.Arrays;

/** A growing array of big-endian numbers, and the readers for such an array. */
public final class Bytes {

  private byte[] bytes = new byte[32];
  private int length;

  static int u1(byte[] from, int at) {
    return from[at] & 0xff;
  }

  static int u2(byte[] from, int at) {
    return (u1(from, at) << 8) | u1(from, at + 1);
  }

  static int s4(byte[] from, int at) {
    return (u2(from, at) << 16) | u2(from, at + 2);
  }

  public Bytes u1(int value) {
    reserve(1);
    bytes[length++] = (byte) value;
    return this;
  }

  public Bytes u2(int value) {
    return u1(value >> 8).u1(value);
  }

  Bytes s4(int value) {
    return u2(value >> 16).u2(value);
  }

  Bytes copy(byte[] from, int start, int end) {
    reserve(end - start);
    System.arraycopy(from, start, bytes, length, end - start);
    length += end - start;
    return this;
  }

  Bytes append(Bytes other) {
    return copy(other.bytes, 0, other.length);
  }

  /** A load or a store of a local. */
  public Bytes local(int opcode, int slot) {
    return slot < 256 ? u1(opcode).u1(slot) : u1(Opcodes.WIDE).u1(opcode).u2(slot);
  }

  int length() {
    return length;
  }

  byte[] toArray() {
    return Arrays.copyOf(bytes, length);
  }

  private void reserve(int more) {
    if (length + more > bytes.length) bytes = Arrays.copyOf(bytes, Math.max(length + more, 2 * bytes.length));
  }
}
