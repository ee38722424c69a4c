import devirt.client.Answer;
import devirt.client.Client;
import devirt.client.DevirtException;
import devirt.client.Guard;
import devirt.client.Loss;
import devirt.client.Options;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A client that behaves as a JIT does: it inlines under guards, throws code away before the class that breaks it can
 * run, and compiles again. {@code jit.ts} does the same in TypeScript.
 *
 * <pre>java -cp "$(devirt agent --client)" Jit.java METHOD... -- PLUGIN...</pre>
 */
public final class Jit {

  /** Steps give the same verdicts on every machine. A real compiler would give a time. */
  private static final Options OPTIONS = Options.DEFAULT.steps(1000);

  /** One compilation of a method. A later one is another object, so a late loss cannot throw that away. */
  private static final class Code {

    final List<Guard> guards = new ArrayList<>();
  }

  private final Map<String, Code> codeCache = new ConcurrentHashMap<>();
  private final Client client;

  private Jit(Client client) {
    this.client = client;
  }

  private void compile(String method) throws IOException {
    List<Answer> answers = client.calls(OPTIONS, method);
    Code code = new Code();
    System.out.println("compile " + method);
    for (Answer answer : answers) {
      String site = answer.subject().get(0);
      String offset = site.substring(site.lastIndexOf('@'));
      // Without a guard, nobody would say when the answer stops holding.
      if (answer.verdict().equals("monomorphic") && answer.guard().isPresent()) {
        code.guards.add(answer.guard().get());
        System.out.println("  " + offset + " inline " + answer.targets().orElseThrow().get(0));
      } else {
        System.out.println("  " + offset + " virtual call");
      }
    }
    // A guard that has been lost meanwhile calls its listener at once. The code may run only after this loop.
    codeCache.put(method, code);
    for (Guard guard : code.guards) guard.onLost(loss -> deoptimise(method, code, loss));
  }

  /** The load that broke the guard, whoever sent it, waits until this returns. */
  private void deoptimise(String method, Code code, Loss loss) {
    if (!codeCache.remove(method, code) || loss.rule().equals("disconnected")) return;
    System.out.println("deoptimise " + method + ": " + loss.rule() + (loss.cause() == null ? "" : " by " + loss.cause()));
  }

  private void compileMissing(List<String> hotMethods) throws IOException {
    for (String method : hotMethods) if (!codeCache.containsKey(method)) compile(method);
  }

  private void run(List<String> hotMethods, List<String> plugIns) throws IOException {
    compileMissing(hotMethods);
    for (String plugIn : plugIns) {
      client.load(Path.of(plugIn));
      System.out.println(plugIn + " may run");
      compileMissing(hotMethods);
    }
  }

  public static void main(String[] arguments) throws IOException {
    List<String> args = List.of(arguments);
    int split = args.contains("--") ? args.indexOf("--") : args.size();
    if (split == 0) {
      System.err.println("usage: java Jit.java METHOD... -- PLUGIN...");
      System.exit(2);
    }
    try (Client client = Client.connect()) {
      new Jit(client).run(args.subList(0, split), args.subList(Math.min(split + 1, args.size()), args.size()));
    } catch (DevirtException error) {
      System.err.println(error.code() + ": " + error.getMessage());
      System.exit(1);
    }
  }
}
