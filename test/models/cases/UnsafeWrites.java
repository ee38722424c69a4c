package unsafewrites;

import java.lang.reflect.Field;
import sun.misc.Unsafe;

public class UnsafeWrites {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  Shape poked = new Circle();
  Shape spared = new Circle();

  void fields(Unsafe unsafe) throws Exception {
    unsafe.putObject(this, unsafe.objectFieldOffset(UnsafeWrites.class.getDeclaredField("poked")), new Square());
    poked.draw(); // expect: draw: includes Circle.draw, Square.draw
    spared.draw(); // expect: draw: monomorphic Circle.draw from regular
  }

  static void elements(Unsafe unsafe) {
    Shape[] shapes = {new Circle()}, apart = {new Circle()};
    unsafe.putObject(shapes, (long) Unsafe.ARRAY_OBJECT_BASE_OFFSET, new Square());
    shapes[0].draw(); // expect: draw: includes Circle.draw, Square.draw
    apart[0].draw(); // expect: draw: monomorphic Circle.draw from regular
  }

  static void instances(Unsafe unsafe) throws Exception {
    ((Shape) unsafe.allocateInstance(Square.class)).draw(); // expect: draw: includes Square.draw
  }

  public static void main(String[] arguments) throws Exception {
    Field field = Unsafe.class.getDeclaredField("theUnsafe");
    field.setAccessible(true);
    Unsafe unsafe = (Unsafe) field.get(null);
    new UnsafeWrites().fields(unsafe);
    elements(unsafe);
    instances(unsafe);
  }
}
