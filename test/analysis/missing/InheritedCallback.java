// delete: InheritedCallback$Listener
package inheritedcallback;

public class InheritedCallback {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  interface Listener { void on(Shape shape); }
  static class Base {
    public void on(Shape shape) { shape.draw(); } // expect: includes Circle.draw, Square.draw
    void internal(Shape shape) { shape.draw(); } // expect: monomorphic Circle.draw from regular
  }
  static class Heir extends Base implements Listener {}
  static class Unrelated {
    public void on(Shape shape) { shape.draw(); } // expect: monomorphic Circle.draw from regular
  }

  static void use() {
    new Base().on(new Circle());
    new Base().internal(new Circle());
    new Unrelated().on(new Circle());
  }
}
