package devirt.wire;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;

/** Writes a frame: a length in four bytes, and then MessagePack in its shortest form. */
public final class Encoder {

  private byte[] bytes = new byte[256];
  private int length = Integer.BYTES;

  private Encoder() {}

  /** Takes maps, collections, strings, byte arrays, numbers, booleans and null. */
  public static byte[] frame(Object message) {
    Encoder encoder = new Encoder();
    encoder.value(message);
    byte[] frame = Arrays.copyOf(encoder.bytes, encoder.length);
    for (int at = 0; at < Integer.BYTES; at++) frame[at] = (byte) ((frame.length - Integer.BYTES) >> (24 - 8 * at));
    return frame;
  }

  private void value(Object value) {
    if (value == null) {
      write(Format.NIL, 0, 0);
    } else if (value instanceof Boolean flag) {
      write(flag ? Format.TRUE : Format.FALSE, 0, 0);
    } else if (value instanceof String text) {
      byte[] utf8 = text.getBytes(StandardCharsets.UTF_8);
      if (utf8.length < 32) write(Format.FIX_STRING | utf8.length, 0, 0);
      else unsigned(Format.STRING_8, utf8.length);
      append(utf8);
    } else if (value instanceof byte[] binary) {
      unsigned(Format.BINARY_8, binary.length);
      append(binary);
    } else if (value instanceof Double || value instanceof Float) {
      write(Format.FLOAT_64, Double.doubleToLongBits(((Number) value).doubleValue()), Long.BYTES);
    } else if (value instanceof Number number) {
      integer(number.longValue());
    } else if (value instanceof Collection<?> items) {
      size(Format.FIX_ARRAY, Format.ARRAY_16, items.size());
      for (Object item : items) value(item);
    } else if (value instanceof Map<?, ?> fields) {
      size(Format.FIX_MAP, Format.MAP_16, fields.size());
      for (Map.Entry<?, ?> field : fields.entrySet()) {
        value(field.getKey());
        value(field.getValue());
      }
    } else {
      throw new IllegalArgumentException("a message cannot hold a " + value.getClass().getName());
    }
  }

  private void integer(long value) {
    if (value >= -32 && value < 128) write((int) value, 0, 0);
    else if (value > 0) unsigned(Format.UNSIGNED_8, value);
    else {
      int scale = value == (byte) value ? 0 : value == (short) value ? 1 : value == (int) value ? 2 : 3;
      write(Format.SIGNED_8 + scale, value, 1 << scale);
    }
  }

  /** The formats of one family follow each other, and each is twice as wide as the last. */
  private void unsigned(int narrowest, long value) {
    int scale = value < 1 << 8 ? 0 : value < 1 << 16 ? 1 : value < 1L << 32 ? 2 : 3;
    write(narrowest + scale, value, 1 << scale);
  }

  private void size(int fixed, int wide, int size) {
    if (size < 16) write(fixed | size, 0, 0);
    else if (size < 1 << 16) write(wide, size, Short.BYTES);
    else write(wide + 1, size, Integer.BYTES);
  }

  private void write(int lead, long value, int width) {
    reserve(1 + width);
    bytes[length++] = (byte) lead;
    for (int shift = 8 * (width - 1); shift >= 0; shift -= 8) bytes[length++] = (byte) (value >> shift);
  }

  private void append(byte[] more) {
    reserve(more.length);
    System.arraycopy(more, 0, bytes, length, more.length);
    length += more.length;
  }

  private void reserve(int more) {
    if (length + more > bytes.length) bytes = Arrays.copyOf(bytes, Math.max(length + more, 2 * bytes.length));
  }
}
