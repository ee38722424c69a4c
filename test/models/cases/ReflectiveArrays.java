package reflectivearrays;

import java.lang.reflect.Array;

public class ReflectiveArrays {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  static void made() {
    Shape[] shapes = (Shape[]) Array.newInstance(Shape.class, 1);
    shapes[0] = new Square();
    shapes[0].draw(); // expect: draw: includes Square.draw
  }

  static void written() {
    Shape[] shapes = {new Circle()}, measured = {new Circle()};
    Array.set(shapes, 0, new Square());
    Array.getLength(measured);
    shapes[0].draw(); // expect: draw: includes Circle.draw, Square.draw
    measured[0].draw(); // expect: draw: monomorphic Circle.draw from regular
  }

  static void writtenThroughItsHolder() {
    Shape[] inner = {new Circle()};
    Object outer = new Shape[][] {inner};
    ((Shape[]) Array.get(outer, 0))[0] = new Square();
    inner[0].draw(); // expect: draw: includes Circle.draw, Square.draw
  }
}
