package devirt.client;

import devirt.wire.Message;
import java.time.Duration;

/** How hard to try for an answer. Instances do not change: each method returns a new one. */
public final class Options {

  /** The whole ladder, 2 ms for each question, and one target. */
  public static final Options DEFAULT = new Options(new Message());

  private final Message fields;

  private Options(Message fields) {
    this.fields = fields;
  }

  /** The highest rung to climb to, such as {@code hierarchy} or {@code regular}. */
  public Options algorithm(String name) {
    return with("algorithm", name);
  }

  /** A time budget for each question. */
  public Options budget(Duration time) {
    return with("budget", new Message().with("micros", time.toNanos() / 1000));
  }

  /** A step budget, which gives the same answer on every run. */
  public Options steps(long steps) {
    return with("budget", new Message().with("steps", steps));
  }

  /** No budget. */
  public Options unlimited() {
    return with("budget", new Message());
  }

  /** A call with up to this many targets gets its list and a guard. */
  public Options maxTargets(int count) {
    return with("maxTargets", count);
  }

  Message params() {
    Message params = new Message();
    params.putAll(fields);
    return params;
  }

  private Options with(String field, Object value) {
    return new Options(params().with(field, value));
  }
}
