package devirt.agent;

import devirt.wire.DefaultSocket;
import devirt.wire.Message;
import java.io.IOException;
import java.nio.file.Path;

/** What follows the {@code =} in {@code -javaagent}. */
final class Settings {

  private static final String KNOWN = "socket=, timeout=, audit, no-hot, algorithm=, budget= and max-targets=";

  final Path socket;
  /** The options of the questions that the agent asks. */
  final Message query = new Message();
  /** Twice as long as the daemon waits for a holder. */
  long timeoutMillis = 10_000;
  boolean audits;
  boolean findsHotMethods = true;
  /** {@code devirt run} started this JVM beside its daemon, plays the JIT, and needs the classes for its report. */
  final boolean isRun;
  /** Under {@code run}, this file exists until the daemon listens or has failed to. */
  Path starting;

  Settings(String text) throws IOException {
    Path given = null;
    for (String option : text == null || text.isEmpty() ? new String[0] : text.split(",")) {
      int equals = option.indexOf('=') + 1;
      String value = option.substring(equals).replace("%2C", ",").replace("%25", "%");
      try {
        switch (equals == 0 ? option : option.substring(0, equals)) {
          case "socket=" -> given = Path.of(value);
          case "timeout=" -> timeoutMillis = Math.max(1, microsIn(value) / 1000);
          case "audit" -> audits = true;
          case "no-hot" -> findsHotMethods = false;
          case "run=" -> starting = Path.of(value);
          case "algorithm=" -> query.put("algorithm", value);
          case "budget=" -> query.put("budget", budgetIn(value));
          case "max-targets=" -> query.put("maxTargets", Integer.parseUnsignedInt(value));
          default -> throw new IOException("the agent has no option '" + option + "'. It has " + KNOWN);
        }
      } catch (NumberFormatException error) {
        throw new IOException("the agent's option '" + option + "' needs a value such as 2, 2ms, 5s or 50steps");
      }
    }
    isRun = starting != null;
    socket = given == null ? DefaultSocket.find() : given;
  }

  private static Message budgetIn(String text) {
    if (text.equals("none")) return new Message();
    if (text.endsWith("steps")) return new Message().with("steps", Long.parseUnsignedLong(text.replace("steps", "")));
    return new Message().with("micros", microsIn(text));
  }

  private static long microsIn(String text) {
    double scale = text.endsWith("us") ? 1 : text.endsWith("ms") ? 1e3 : 1e6;
    if (!text.endsWith("s") || text.startsWith("-")) throw new NumberFormatException();
    return (long) (scale * Double.parseDouble(text.substring(0, text.length() - (scale == 1e6 ? 1 : 2))));
  }
}
