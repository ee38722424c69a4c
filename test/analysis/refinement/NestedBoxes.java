package nested;

// The shape of the demand-driven paper's Figure 4: one match edge is spurious only because another one is.
class NestedBoxes {
  interface Shape {
    void draw();
  }

  static class Circle implements Shape {
    public void draw() {}
  }

  static class Square implements Shape {
    public void draw() {}
  }

  static class Box {
    Shape shape;
  }

  static class Shelf {
    Box box;
  }

  static void test() {
    Box round = new Box();
    Box angular = new Box();
    round.shape = new Circle(); // label: circle
    angular.shape = new Square();
    Shelf upper = new Shelf();
    Shelf lower = new Shelf();
    upper.box = round;
    lower.box = angular;

    round.shape.draw(); // expect: polymorphic from regular
    round.shape.draw(); // expect: monomorphic Circle.draw from refined
    lower.box.shape.draw(); // expect: monomorphic Square.draw from refined
    lower.box.shape.draw(); // expect: monomorphic Square.draw from full-fs

    Box first = upper.box;
    Box second = lower.box;
    // expect: may-alias first second from regular
    // expect: no-alias first second from refined
    // expect: no-alias first second from full-fs
    Box either = System.nanoTime() > 0 ? first : second;
    either.shape.draw(); // expect: polymorphic from refined
  }
}
