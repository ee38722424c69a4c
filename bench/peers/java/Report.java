import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** What a driver tells the benchmark, in lines that start with `@`, since the peers print too. */
final class Report {
  private final List<String> lines = new ArrayList<>();
  private boolean hasAnswered;

  /** The benchmark takes the time at which this line first reaches it. */
  void answered() {
    if (!hasAnswered) System.out.println("\n@answered");
    hasAnswered = true;
  }

  /** `targets` is null if the peer has no complete list. */
  void verdict(String site, Collection<String> targets, double micros) {
    lines.add("@verdict\t" + site + "\t" + micros + "\t" + (targets == null ? "?" : String.join(" ", targets)));
  }

  void verdict(String site, Collection<String> targets) {
    verdict(site, targets, Double.NaN);
  }

  void count(String name, long count) {
    lines.add("@count\t" + name + "\t" + count);
  }

  /** A peer cannot say which class made a lambda, so it gives only what tells two of them apart. */
  static String lambda(Object identity) {
    return "lambda:?" + identity.toString().replace(' ', '_');
  }

  /** Takes the process's memory while `analysis` is alive, prints everything, and exits. */
  void finish(Object analysis) throws IOException {
    for (String line : Files.readAllLines(Path.of("/proc/self/status"))) lines.add("@status\t" + line);
    System.gc();
    count("liveBytes", Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory());
    Reference.reachabilityFence(analysis);
    System.out.println("\n" + String.join("\n", lines));
    System.exit(0);
  }
}
