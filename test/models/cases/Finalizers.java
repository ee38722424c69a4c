package finalizers;

public class Finalizers {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  static Shape last = new Circle();
  static Shape kept = new Circle();

  static class Phoenix extends Square {
    protected void finalize() { last = this; }
    void dispose() { kept = this; }
  }

  static void use() {
    new Phoenix();
    last.draw(); // expect: draw: polymorphic Circle.draw, Square.draw
    kept.draw(); // expect: draw: monomorphic Circle.draw from regular
  }
}
