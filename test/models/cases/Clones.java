package clones;

public class Clones {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  static class Box implements Cloneable {
    Shape shape = new Circle();
    Box copy() throws Exception { return (Box) super.clone(); }
    void open() {}
  }
  static class Crate extends Box { void open() {} }

  static class Base implements Cloneable {}
  static class Derived extends Base implements Cloneable {
    Derived copy() throws Exception { return (Derived) super.clone(); }
    void open() {}
  }
  static class Further extends Derived { void open() {} }

  static void objects() throws Exception {
    Box copy = new Crate().copy();
    copy.open(); // expect: monomorphic Crate.open from regular
    copy.shape.draw(); // expect: draw: monomorphic Circle.draw from regular
    new Derived().copy().open(); // expect: open: includes Derived.open
  }

  static void arrays() {
    Shape[] mixed = {new Circle(), new Square()}, circles = {new Circle()};
    mixed.clone()[1].draw(); // expect: draw: includes Circle.draw, Square.draw
    circles.clone()[0].draw(); // expect: draw: monomorphic Circle.draw from regular
  }
}
