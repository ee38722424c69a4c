package filters;

// Both filters of §3.3 in Sridharan et al., with its footnote on interfaces.
class TypeFilters {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }
  static class Star implements Shape { public void draw() {} }

  static Object bag;

  static void fill() {
    bag = new Circle(); // label: circle
    bag = new Square();
    bag = new Object();
  }

  static void variables() {
    Circle circle = (Circle) bag;
    Shape widened = circle;
    widened.draw(); // expect: monomorphic Circle.draw from regular; points-to circle = @circle
    Square square = (Square) bag;
    // expect: no-alias circle square from hierarchy
  }

  static class Holder { Shape shape; }
  static class Left extends Holder {}
  static class Right extends Holder {}
  static class FarLeft extends Left {}

  static void store(Left left, Right right) {
    left.shape = new Circle(); // label: left
    right.shape = new Square(); // expect: no-alias @left from hierarchy
  }

  static void matchEdges(FarLeft left, Right right, Holder any) {
    left.shape.draw(); // expect: monomorphic Circle.draw from regular
    right.shape.draw(); // expect: monomorphic Square.draw from regular
    any.shape.draw(); // expect: polymorphic Circle.draw, Square.draw
  }

  interface Readable {}
  interface Writable {}
  interface Sealed {}
  static class Stream implements Readable {}
  static class Pipe extends Stream implements Writable {}
  static class Vault implements Sealed {}

  static void interfaces(Readable in, Writable out, Stream stream, Sealed sealed) {
    return; // expect: may-alias in out; may-alias stream out; no-alias in sealed from hierarchy
  }

  static void test() {
    FarLeft left = new FarLeft();
    Right right = new Right();
    store(left, right);
    matchEdges(left, right, left);
    matchEdges(left, right, right);
    Pipe pipe = new Pipe();
    interfaces(pipe, pipe, pipe, new Vault());
  }
}
