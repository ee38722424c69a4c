package objectmethods;

import java.lang.invoke.*;

public class ObjectMethods {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  static class Node {
    public boolean equals(Object other) { ((Shape) other).draw(); return true; } // expect: draw: includes Circle.draw, Square.draw
    String toString(Shape shape) { shape.draw(); return ""; } // expect: draw: monomorphic Circle.draw from regular
  }

  static void use() throws Throwable {
    new Node().toString(new Circle());
    Object.class.getMethod("equals", Object.class).invoke(new Node(), new Square());
    MethodHandles.lookup().findVirtual(Object.class, "toString", MethodType.methodType(String.class)).invoke(new Node());
  }
}
