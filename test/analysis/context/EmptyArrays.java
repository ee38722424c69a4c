package emptyarrays;

import java.util.Arrays;

class EmptyArrays {
  interface Shape {
    void draw();
  }

  static class Circle implements Shape {
    public void draw() {}
  }

  static class Square implements Shape {
    public void draw() {}
  }

  static final Shape[] NONE = {};
  static final Shape[] ONE = new Shape[1];

  static Shape[] with(Shape[] shapes, Shape shape) {
    Shape[] longer = Arrays.copyOf(shapes, shapes.length + 1);
    longer[shapes.length] = shape;
    return longer;
  }

  static void test(boolean flag) {
    with(NONE, new Circle())[0].draw(); // expect: monomorphic Circle.draw from context
    with(with(NONE, new Circle()), new Square())[0].draw(); // expect: includes Circle.draw, Square.draw
    ONE[0] = new Square();
    with(ONE, new Circle())[0].draw(); // expect: includes Square.draw
    Shape[] sized = new Shape[flag ? 1 : 0];
    sized[0] = new Square();
    sized[0].draw(); // expect: includes Square.draw
  }
}
