package varhandles;

import java.lang.invoke.*;

public class VarHandles {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  static Shape shared = new Circle();
  Shape swapped = new Circle();
  Shape spared = new Circle();

  void fields() throws Exception {
    MethodHandles.lookup().findVarHandle(VarHandles.class, "swapped", Shape.class).setVolatile(this, new Square());
    MethodHandles.lookup().findStaticVarHandle(VarHandles.class, "shared", Shape.class).set(new Square());
    swapped.draw(); // expect: draw: includes Circle.draw, Square.draw
    shared.draw(); // expect: draw: includes Circle.draw, Square.draw
    spared.draw(); // expect: draw: monomorphic Circle.draw from regular
  }

  static void elements() {
    Shape[] shapes = {new Circle()}, apart = {new Circle()};
    MethodHandles.arrayElementVarHandle(Shape[].class).setRelease(shapes, 0, new Square());
    shapes[0].draw(); // expect: draw: includes Circle.draw, Square.draw
    apart[0].draw(); // expect: draw: monomorphic Circle.draw from regular
  }
}
