package app;

import java.io.BufferedReader;
import java.io.InputStreamReader;

/** Does as each line of its input says, and echoes the line when it has. */
public class Servant {

  static Shape shape = new Shapes.Circle();
  static volatile int sum;

  static void spin() {
    while (true) sum += shape.name().length();
  }

  public static void main(String[] args) throws Exception {
    Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("hook")));
    System.out.println("ready " + String.join("|", args));
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
    for (String line; (line = input.readLine()) != null; System.out.println(line)) {
      switch (line) {
        case "load" -> shape = (Shape) new PluginLoader().make("plugin.Plain");
        case "exit" -> System.exit(7);
        case "halt" -> Runtime.getRuntime().halt(9);
        case "flood" -> System.out.println("x".repeat(1 << 20));
        case "spin" -> {
          Thread thread = new Thread(Servant::spin);
          thread.setDaemon(true);
          thread.start();
        }
        default -> System.err.println("no such order");
      }
    }
  }
}
