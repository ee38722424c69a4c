package app;

import devirt.client.Answer;
import devirt.client.Client;
import devirt.client.DevirtException;
import devirt.client.Guard;
import devirt.client.Options;

/** Holds a guard as a JIT in this JVM would, and then loads the plug-in that its arguments name. */
public class Host {

  public static Shape current = new Shapes.Circle();

  static String show() {
    return current.name();
  }

  static String greet(Shape shape) {
    return shape.name();
  }

  static Guard hold(Client client, String method) throws Exception {
    Answer answer = client.calls(Options.DEFAULT.unlimited(), method).get(0);
    System.out.println(method + " is " + answer.verdict() + " " + answer.targets().orElseThrow());
    Guard guard = answer.guard().orElseThrow();
    guard.onLost(loss -> {
      try {
        // A load that did not wait for this would get ahead.
        Thread.sleep(200);
      } catch (InterruptedException unexpected) {
        throw new IllegalStateException(unexpected);
      }
      System.out.println(method + " lost: " + loss.rule() + " " + loss.cause());
    });
    return guard;
  }

  public static void main(String[] args) throws Exception {
    show();
    greet(new Shapes.Circle());
    try (Client client = Client.connect()) {
      Guard shown = hold(client, "Host.show");
      Class<?> plugin = new PluginLoader().loadClass("plugin." + args[0]);
      System.out.println("valid: " + shown.isValid());
      plugin.getMethod(args[1]).invoke(null);
      System.out.println(show());

      Guard greeted = hold(client, "Host.greet");
      Shapes.computed(Host.class)
        .getDeclaredMethod(args[2], Shape.class)
        .invoke(
          null,
          (Shape) () -> {
            System.out.println("greeted");
            return "";
          }
        );
      System.out.println("valid: " + greeted.isValid());

      Answer set = client.pointsTo(Options.DEFAULT.steps(100_000), "Shapes.fields#this");
      client.release(set.guard().orElseThrow());
      set
        .guard()
        .orElseThrow()
        .onLost(loss -> System.out.println(set.verdict() + ", " + loss.rule()));
      try {
        client.aliases(Options.DEFAULT, "Host.nothing");
      } catch (DevirtException refusal) {
        System.out.println(refusal.code());
      }
    }
  }
}
