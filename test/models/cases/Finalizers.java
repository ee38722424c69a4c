// Without the JDK's finalizer thread among the loaded classes, no bytecode calls `finalize`.
// flags: --loaded loaded.txt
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
    last.draw(); // expect: draw: includes Circle.draw, Square.draw
    kept.draw(); // expect: draw: monomorphic Circle.draw from regular
  }
}
// file: loaded.txt
// java.lang.Object
// finalizers.Finalizers
// finalizers.Finalizers$Shape
// finalizers.Finalizers$Circle
// finalizers.Finalizers$Square
// finalizers.Finalizers$Phoenix
