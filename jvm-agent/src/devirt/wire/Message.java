package devirt.wire;

import java.util.LinkedHashMap;
import java.util.List;

/** A map in a frame, with accessors for its fields. */
@SuppressWarnings({ "serial", "unchecked" })
public final class Message extends LinkedHashMap<String, Object> {

  /** The protocol wants an absent field left out, and not sent as nil. */
  public Message with(String field, Object value) {
    if (value != null) put(field, value);
    return this;
  }

  public Message flag(String field, boolean isSet) {
    return isSet ? with(field, true) : this;
  }

  /** Null if it is absent. */
  public String text(String field) {
    return (String) get(field);
  }

  /** Null if it is absent. */
  public Message message(String field) {
    return (Message) get(field);
  }

  /** Zero if it is absent. A large integer may come as a float. */
  public long number(String field) {
    return get(field) instanceof Number number ? number.longValue() : 0;
  }

  /** Empty if it is absent. */
  public <T> List<T> list(String field) {
    return containsKey(field) ? (List<T>) get(field) : List.of();
  }
}
