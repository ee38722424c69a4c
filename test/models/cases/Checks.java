package checks;

import java.util.Objects;

public class Checks {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  static void pass(boolean flag) {
    Object circle = new Circle(), either = flag ? new Circle() : new Square();
    Shape.class.cast(circle).draw(); // expect: draw: monomorphic Circle.draw from regular
    Shape.class.cast(either).draw(); // expect: draw: includes Circle.draw, Square.draw
    ((Shape) Objects.requireNonNull(circle)).draw(); // expect: draw: monomorphic Circle.draw from regular
    ((Shape) Objects.requireNonNull(either, "either")).draw(); // expect: draw: includes Circle.draw, Square.draw
  }
}
