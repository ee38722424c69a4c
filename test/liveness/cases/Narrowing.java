package narrowing;

class Narrowing {
  interface Shape {
    void draw();
  }

  static class Circle implements Shape {
    public void draw() {}
  }

  static class Square implements Shape {
    public void draw() {}
  }

  static void tests(Shape shape, boolean flag) {
    if (shape instanceof Circle) shape.draw(); // expect: monomorphic Circle.draw from liveness; polymorphic from context
    else shape.draw(); // expect: monomorphic Square.draw from liveness
    shape.draw(); // expect: polymorphic
    if (flag || shape instanceof Circle) shape.draw(); // expect: polymorphic
    if (flag && shape instanceof Circle) shape.draw(); // expect: monomorphic Circle.draw from liveness
    (shape instanceof Circle ? shape : new Circle()).draw(); // expect: monomorphic Circle.draw from liveness
    if (!(shape instanceof Square)) shape = new Square();
    shape.draw(); // expect: monomorphic Square.draw from liveness
  }

  static void handlers(Shape shape) {
    try {
      if (!(shape instanceof Circle)) throw new IllegalStateException();
      shape.draw(); // expect: monomorphic Circle.draw from liveness
    } catch (IllegalStateException e) {
      shape.draw(); // expect: includes Square.draw
    }
  }

  static void maybeNull(Shape shape, boolean flag) {
    Shape chosen = flag ? shape : null;
    if (!(chosen instanceof Circle)) shape.draw(); // expect: includes Circle.draw
  }

  static native Shape foreign();

  static void unknown() {
    Shape shape = foreign();
    if (shape instanceof Circle) shape.draw(); // expect: monomorphic Circle.draw from liveness
    else shape.draw(); // expect: monomorphic Square.draw from liveness
  }

  static void earlierRound(boolean flag) {
    Shape previous = null;
    for (int round = 0; round < 2; round++) {
      Shape current = any(flag = !flag);
      if (current instanceof Circle && previous != null) previous.draw(); // expect: includes Square.draw
      previous = current;
    }
  }

  static Shape any(boolean flag) {
    return flag ? new Circle() : new Square();
  }

  public static void main(String[] args) {
    tests(any(args.length > 0), args.length > 1);
    maybeNull(any(args.length > 0), args.length > 1);
    handlers(any(args.length > 0));
    earlierRound(args.length > 0);
  }
}
