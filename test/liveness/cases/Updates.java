package updates;

class Updates {
  interface Shape {
    void draw();
  }

  static class Circle implements Shape {
    public void draw() {}
  }

  static class Square implements Shape {
    public void draw() {}
  }

  static class Box implements Cloneable {
    Shape shape;

    void refill(Shape shape) {
      this.shape = shape;
    }

    Box copy() throws Exception {
      return (Box) super.clone();
    }
  }

  static Box make() {
    return new Box();
  }

  static void parameters(Box one, Box other) {
    one.shape = new Circle();
    one.shape.draw(); // expect: monomorphic Circle.draw from liveness
    other.shape = new Square();
    one.shape.draw(); // expect: polymorphic
  }

  public static void main(String[] args) throws Exception {
    Box box = new Box();
    box.refill(new Square());
    box.refill(new Circle());
    box.shape.draw(); // expect: monomorphic Circle.draw from liveness

    Box first = make();
    Box second = make();
    first.shape = new Square();
    first.shape = new Circle();
    second.shape = new Square();
    first.shape.draw(); // expect: monomorphic Circle.draw from liveness

    Box either = args.length > 0 ? first : second;
    either.shape = new Circle();
    second.shape.draw(); // expect: polymorphic

    Box original = new Box();
    original.shape = new Square();
    Box copy = original.copy();
    copy.shape = new Circle();
    original.shape.draw(); // expect: includes Square.draw

    Box previous = null;
    for (int round = 0; round < 2; round++) {
      Box current = new Box();
      current.shape = new Circle();
      if (previous != null) previous.shape.draw(); // expect: includes Square.draw
      current.shape = new Square();
      previous = current;
    }
    parameters(box, box);
  }
}
