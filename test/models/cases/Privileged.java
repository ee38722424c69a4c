package privileged;

import java.security.*;

public class Privileged {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  static class Action implements PrivilegedAction<Shape> {
    public Shape run() { return make(); } // expect: includes Action.make
    Shape never() { return make(); } // expect: unreached
    Shape make() { return new Square(); }
  }
  static class Other extends Action { Shape make() { return new Circle(); } }

  @SuppressWarnings("removal")
  static void run() {
    AccessController.doPrivileged(new Action()).draw(); // expect: draw: includes Square.draw
  }
}
