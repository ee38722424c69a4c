import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The sites that a peer is asked about, by method. Methods are spelt as devirt prints them. */
final class Sites {
  /** The call at `offset` is number `ordinal` of its method's `namesakes` virtual calls of the name `callee`. */
  record Site(String method, int offset, String callee, int ordinal, int namesakes) {
    String name() {
      return method + "@" + offset;
    }

    /** Finds it in an IR that keeps no offsets. Null if the IR has gained or lost such a call. */
    <Call> Call among(List<Call> virtualCalls, Function<Call, String> nameOf) {
      List<Call> named = virtualCalls.stream().filter(call -> nameOf.apply(call).equals(callee)).toList();
      return named.size() == namesakes ? named.get(ordinal) : null;
    }
  }

  static Map<String, List<Site>> read(String path) throws IOException {
    Map<String, List<Site>> sites = new LinkedHashMap<>();
    for (String line : Files.readAllLines(Path.of(path))) {
      String[] cells = line.split("\t");
      Site site =
          new Site(
              cells[0], Integer.parseInt(cells[1]), cells[2], Integer.parseInt(cells[3]), Integer.parseInt(cells[4]));
      sites.computeIfAbsent(site.method(), method -> new ArrayList<>()).add(site);
    }
    return sites;
  }
}
