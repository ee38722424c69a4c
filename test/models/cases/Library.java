// world: resources
// flags: --library library.*
package library;

public class Library {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  public Shape settable = new Circle();
  public final Shape fixed = new Circle();
  public static final Shape[] handedOut = {new Circle()};
  private static final Shape[] hidden = {new Circle()};

  public void open(Shape shape) { shape.draw(); } // expect: draw: includes Circle.draw, Square.draw
  protected void forSubclasses(Shape shape) { shape.draw(); } // expect: draw: includes Circle.draw, Square.draw
  void internal(Shape shape) { shape.draw(); } // expect: draw: monomorphic Circle.draw from regular

  public void use() {
    open(new Circle());
    forSubclasses(new Circle());
    internal(new Circle());
    settable.draw(); // expect: draw: includes Circle.draw, Square.draw
    fixed.draw(); // expect: draw: monomorphic Circle.draw from regular
    handedOut[0].draw(); // expect: draw: includes Circle.draw, Square.draw
    hidden[0].draw(); // expect: draw: monomorphic Circle.draw from regular
  }
}
