package devirt.wire;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Reads the MessagePack in a frame. Integers come out as {@code Long}, and maps as {@link Message}. */
public final class Decoder {

  private static final int MAX_DEPTH = 64;

  private final byte[] bytes;
  private int at;

  private Decoder(byte[] bytes) {
    this.bytes = bytes;
  }

  /** {@code payload} is the frame without its length. */
  public static Message message(byte[] payload) throws IOException {
    Decoder decoder = new Decoder(payload);
    if (decoder.value(0) instanceof Message message && decoder.at == payload.length) return message;
    throw malformed("it does not hold just one map");
  }

  private Object value(int depth) throws IOException {
    if (depth > MAX_DEPTH) throw malformed("it is nested too deeply");
    int lead = (int) read(1);
    if (lead < Format.FIX_MAP || lead >= Format.FIX_NEGATIVE) return (long) (byte) lead;
    if (lead < Format.FIX_ARRAY) return map(lead - Format.FIX_MAP, depth);
    if (lead < Format.FIX_STRING) return list(lead - Format.FIX_ARRAY, depth);
    if (lead < Format.NIL) return string(lead - Format.FIX_STRING);
    if (lead == Format.NIL) return null;
    if (lead == Format.FALSE || lead == Format.TRUE) return lead == Format.TRUE;
    if (lead == Format.FLOAT_32) return (double) Float.intBitsToFloat((int) read(Integer.BYTES));
    if (lead == Format.FLOAT_64) return Double.longBitsToDouble(read(Long.BYTES));
    if (isIn(lead, Format.BINARY_8, 3)) {
      int start = skip(read(1 << (lead - Format.BINARY_8)));
      return Arrays.copyOfRange(bytes, start, at);
    }
    if (isIn(lead, Format.UNSIGNED_8, 4)) return read(1 << (lead - Format.UNSIGNED_8));
    if (isIn(lead, Format.SIGNED_8, 4)) {
      int width = 1 << (lead - Format.SIGNED_8);
      int unused = Long.SIZE - 8 * width;
      return (read(width) << unused) >> unused;
    }
    if (isIn(lead, Format.STRING_8, 3)) return string(read(1 << (lead - Format.STRING_8)));
    if (isIn(lead, Format.ARRAY_16, 2)) return list(read(2 << (lead - Format.ARRAY_16)), depth);
    if (isIn(lead, Format.MAP_16, 2)) return map(read(2 << (lead - Format.MAP_16)), depth);
    throw malformed("it uses an extension");
  }

  private static boolean isIn(int lead, int narrowest, int formats) {
    return lead >= narrowest && lead < narrowest + formats;
  }

  private String string(long size) throws IOException {
    return new String(bytes, skip(size), (int) size, StandardCharsets.UTF_8);
  }

  private List<Object> list(long size, int depth) throws IOException {
    List<Object> items = new ArrayList<>();
    while (items.size() < size) items.add(value(depth + 1));
    return items;
  }

  private Message map(long size, int depth) throws IOException {
    Message fields = new Message();
    for (; size > 0; size--) {
      if (!(value(depth + 1) instanceof String key)) throw malformed("a key is not a string");
      fields.put(key, value(depth + 1));
    }
    return fields;
  }

  private long read(int width) throws IOException {
    long value = 0;
    for (int index = skip(width); index < at; index++) value = (value << 8) | (bytes[index] & 0xff);
    return value;
  }

  /** Returns where the bytes begin. */
  private int skip(long size) throws IOException {
    if (size > bytes.length - at) throw malformed("it ends too early");
    at += (int) size;
    return at - (int) size;
  }

  private static IOException malformed(String cause) {
    return new IOException("a frame is not a message: " + cause);
  }
}
