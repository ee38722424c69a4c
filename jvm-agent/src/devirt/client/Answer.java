package devirt.client;

import devirt.wire.Message;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What the daemon said about a call, a pair or a variable. Act on it only while its {@link #guard} is valid. */
public final class Answer {

  private final Message fields;
  private final Guard guard;

  Answer(Message fields, Guard guard) {
    this.fields = fields;
    this.guard = guard;
  }

  /** The site, the two members of the pair, or the variable, in their printed form. */
  public List<String> subject() {
    if (fields.containsKey("a")) return List.of(fields.text("a"), fields.text("b"));
    return List.of(fields.text(fields.containsKey("site") ? "site" : "variable"));
  }

  /** Such as {@code monomorphic}, {@code polymorphic}, {@code no-alias} or {@code unknown}. */
  public String verdict() {
    return fields.text("verdict");
  }

  /** The methods that a call can run, if that list is complete. */
  public Optional<List<String>> targets() {
    if (!fields.containsKey("targets")) return Optional.empty();
    List<String> methods = new ArrayList<>();
    for (Message target : fields.<Message>list("targets")) methods.add(target.text("method"));
    return Optional.of(methods);
  }

  /** Present on every answer that an optimiser can act on. */
  public Optional<Guard> guard() {
    return Optional.ofNullable(guard);
  }

  /** Every field of the answer, as the protocol names it. */
  public Map<String, Object> fields() {
    return Collections.unmodifiableMap(fields);
  }

  @Override
  public String toString() {
    return fields.toString();
  }
}
