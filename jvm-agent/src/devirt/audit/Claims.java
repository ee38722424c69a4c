package devirt.audit;

import devirt.wire.Message;
import java.util.Arrays;
import java.util.List;

/** The answers about a site whose guards stand. A change makes a new instance, so a probe sees one moment. */
final class Claims {

  final List<Message> answers;
  /** The receivers that have been checked against them. A race only has one checked twice. */
  private volatile Class<?>[] checked = new Class<?>[0];

  Claims(List<Message> answers) {
    this.answers = answers;
  }

  /** Returns whether it is new. */
  boolean add(Class<?> receiver) {
    Class<?>[] before = checked;
    for (Class<?> type : before) if (type == receiver) return false;
    Class<?>[] after = Arrays.copyOf(before, before.length + 1);
    after[before.length] = receiver;
    checked = after;
    return true;
  }
}
