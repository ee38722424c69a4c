package recursion;

class Recursion {
  interface Shape {
    void draw();
  }

  static class Circle implements Shape {
    public void draw() {}
  }

  static class Square implements Shape {
    public void draw() {}
  }

  static Shape ping(Shape shape, int n) {
    return n == 0 ? shape : pong(shape, n - 1);
  }

  static Shape pong(Shape shape, int n) {
    return ping(shape, n);
  }

  // The second argument comes back only through the recursive call.
  static Shape swap(Shape a, Shape b, int n) {
    return n == 0 ? a : swap(b, a, n - 1);
  }

  static Shape descend(Shape shape, int n) {
    shape.draw(); // expect: polymorphic; monomorphic Circle.draw within @outer; monomorphic Square.draw within @inner @outer
    return n == 0 ? shape : descend(new Square(), n - 1); // label: inner
  }

  static void test() {
    ping(new Circle(), 3).draw(); // expect: monomorphic Circle.draw from context
    ping(new Square(), 3).draw(); // expect: monomorphic Square.draw from context
    swap(new Circle(), new Square(), 3).draw(); // expect: includes Circle.draw, Square.draw
    swap(new Circle(), new Circle(), 3).draw(); // expect: monomorphic Circle.draw from context
    descend(new Circle(), 2); // label: outer
  }
}
