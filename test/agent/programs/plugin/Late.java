package plugin;

import app.Host;
import app.Shape;

public class Late implements Shape {

  static {
    System.out.println("initialising the plug-in");
  }

  public static void install() {
    Host.current = new Late();
  }

  public String name() {
    return "late";
  }
}
