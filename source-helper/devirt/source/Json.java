package devirt.source;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A JSON object. Fields that are null or false are left out. */
final class Json {
  private final Map<String, Object> fields = new LinkedHashMap<>();

  Json with(String name, Object value) {
    if (value != null && !value.equals(false)) fields.put(name, value);
    return this;
  }

  boolean has(String name) {
    return fields.containsKey(name);
  }

  /** The text is all ASCII. */
  static String write(Object value) {
    StringBuilder text = new StringBuilder();
    write(value, text);
    return text.toString();
  }

  private static void write(Object value, StringBuilder text) {
    String separator = "";
    if (value instanceof Json object) {
      text.append('{');
      for (var field : object.fields.entrySet()) {
        write(field.getValue(), text.append(separator).append('"').append(field.getKey()).append("\":"));
        separator = ",";
      }
      text.append('}');
    } else if (value instanceof List<?> items) {
      text.append('[');
      for (Object item : items) {
        write(item, text.append(separator));
        separator = ",";
      }
      text.append(']');
    } else if (value instanceof String string) {
      text.append('"');
      for (char unit : string.toCharArray()) {
        if (unit >= ' ' && unit <= '~' && unit != '"' && unit != '\\') text.append(unit);
        else text.append(String.format("\\u%04x", (int) unit));
      }
      text.append('"');
    } else {
      text.append(value);
    }
  }
}
