import devirt.wire.Decoder;
import devirt.wire.Encoder;
import devirt.wire.Message;
import devirt.wire.Sha256;
import java.io.IOException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** For each frame in hexadecimal, prints a line of JSON: what it decodes to, that encoded again, and its hash. */
public class Vectors {

  static final HexFormat HEX = HexFormat.of();

  static String escaped(int unit) {
    return unit < 128 && Character.isLetterOrDigit(unit)
      ? Character.toString(unit)
      : "\\u" + HEX.toHexDigits((char) unit);
  }

  static String json(Object value) {
    if (value instanceof byte[] bytes) return json(Map.of("$binary", HEX.formatHex(bytes)));
    if (value instanceof String text) {
      return text
        .chars()
        .mapToObj(Vectors::escaped)
        .collect(Collectors.joining("", "\"", "\""));
    }
    if (value instanceof List<?> items) return items
      .stream()
      .map(Vectors::json)
      .collect(Collectors.joining(",", "[", "]"));
    if (!(value instanceof Map<?, ?> fields)) return String.valueOf(value);
    return fields
      .keySet()
      .stream()
      .map(key -> json(key) + ":" + json(fields.get(key)))
      .collect(Collectors.joining(",", "{", "}"));
  }

  public static void main(String[] frames) {
    for (String hex : frames) {
      byte[] frame = HEX.parseHex(hex);
      Message result = new Message().with("hash", HEX.formatHex(Sha256.of(frame)));
      try {
        Message message = Decoder.message(Arrays.copyOfRange(frame, Integer.BYTES, frame.length));
        result.with("message", message).with("frame", HEX.formatHex(Encoder.frame(message)));
      } catch (IOException malformed) {
        result.with("malformed", true);
      }
      System.out.println(json(result));
    }
  }
}
