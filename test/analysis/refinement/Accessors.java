package accessors;

class Accessors {
  interface Shape {
    void draw();
  }

  static class Circle implements Shape {
    public void draw() {}
  }

  static class Square implements Shape {
    public void draw() {}
  }

  static class Frame {
    private Shape shape;

    Shape shape() {
      return shape;
    }

    void hold(Shape given) {
      shape = given;
    }

    // Not a getter, so the frames that call it share its result.
    Shape checked() {
      System.nanoTime();
      return shape;
    }
  }

  static void test() {
    Frame left = new Frame();
    Frame right = new Frame();
    left.hold(new Circle());
    right.hold(new Square());
    left.shape().draw(); // expect: draw: polymorphic from regular
    left.shape().draw(); // expect: draw: monomorphic Circle.draw from refined
    right.shape().draw(); // expect: draw: monomorphic Square.draw from full-fs
    left.checked().draw(); // expect: draw: polymorphic from refined
    right.checked().draw(); // expect: draw: polymorphic from refined
  }
}
