package inlined;

import java.util.function.Consumer;

class Inlined {
  interface Shape {
    void draw();
  }

  static class Circle implements Shape {
    public void draw() {}
  }

  static class Square implements Shape {
    public void draw() {}
  }

  static class Counter {
    int n;
  }

  static void show(Shape shape) {
    shape.draw(); // expect: monomorphic Circle.draw from context within @direct
    shape.draw(); // expect: polymorphic; polymorphic within @pass; monomorphic Square.draw within @pass @far
  }

  static void pass(Shape shape) {
    show(shape); // label: pass
  }

  static void copy(Counter to, Counter from) {
    to.n = from.n; // expect: may-alias; no-alias within @apart; may-alias within @same
  }

  static Runnable idle() {
    return () -> {};
  }

  static void test() {
    show(new Circle()); // label: direct
    pass(new Square()); // label: far
    pass(new Circle());
    Counter a = new Counter();
    Counter b = new Counter();
    copy(a, b); // label: apart
    copy(a, a); // label: same
    Consumer<Shape> painter =
        shape -> shape.draw(); // expect: polymorphic; monomorphic Circle.draw within @accept
    painter.accept(new Circle()); // label: accept
    painter.accept(new Square());
  }

  // A lambda that captures nothing is made once.
  static void lambdas() {
    Runnable first = idle();
    Runnable second = idle(); // expect: may-alias first second
  }
}
