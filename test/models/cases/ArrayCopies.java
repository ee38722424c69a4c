package arraycopies;

import java.util.Arrays;

public class ArrayCopies {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  static void arraycopy() {
    Shape[] source = {new Square()}, target = {new Circle()}, apart = {new Circle()};
    System.arraycopy(source, 0, target, 0, 1);
    target[0].draw(); // expect: draw: includes Circle.draw, Square.draw
    apart[0].draw(); // expect: draw: monomorphic Circle.draw from regular
  }

  static void leavesItsSourceAlone() {
    Shape[] source = {new Circle()}, target = {new Square()};
    System.arraycopy(source, 0, target, 0, 1);
    source[0].draw(); // expect: draw: monomorphic Circle.draw from regular
  }

  static void copyOf() {
    Shape[] mixed = {new Circle(), new Square()}, circles = {new Circle()};
    Arrays.copyOf(mixed, 2)[1].draw(); // expect: draw: includes Circle.draw, Square.draw
    Arrays.copyOfRange(circles, 0, 1)[0].draw(); // expect: draw: monomorphic Circle.draw from regular
  }
}
