package typetests;

class TypeTests {
  interface Shape {
    void draw();
  }

  static class Circle implements Shape {
    public void draw() {}
  }

  static class Square implements Shape {
    public void draw() {}
  }

  static Shape any(boolean flag) {
    return flag ? new Circle() : new Square();
  }

  static Shape rounded(Shape shape) {
    if (shape instanceof Circle) return shape;
    return new Circle();
  }

  static Shape roundedOtherwise(Shape shape) {
    if (!(shape instanceof Circle)) return new Circle();
    return shape;
  }

  static Shape failed(Shape shape) {
    if (!(shape instanceof Circle)) return shape;
    return new Circle();
  }

  static Shape reassigned(Shape shape) {
    if (shape instanceof Circle) {
      shape = new Square();
      return shape;
    }
    return null;
  }

  static Shape joined(Shape shape, boolean flag) {
    if (flag || shape instanceof Circle) return shape;
    return null;
  }

  static Shape other(Shape tested, Shape shape) {
    if (tested instanceof Circle) return shape;
    return null;
  }

  static void test(boolean flag) {
    rounded(any(flag)).draw(); // expect: monomorphic Circle.draw
    roundedOtherwise(any(flag)).draw(); // expect: monomorphic Circle.draw
    failed(any(flag)).draw(); // expect: includes Square.draw
    reassigned(any(flag)).draw(); // expect: includes Square.draw
    joined(any(flag), flag).draw(); // expect: includes Square.draw
    other(any(flag), any(flag)).draw(); // expect: includes Square.draw
    Object object = any(flag);
    if (object instanceof Square) ((Shape) object).draw(); // expect: monomorphic Square.draw
  }
}
