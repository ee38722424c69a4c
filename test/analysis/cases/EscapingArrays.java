package escapingarrays;

import java.lang.invoke.MethodHandles;
import java.lang.reflect.Array;

// Each array is given an A by the bytecode, and can be given a B behind its back.
class EscapingArrays {
  interface Shape { void draw(); }
  static class A implements Shape { public void draw() {} }
  static class B implements Shape { public void draw() {} }
  static class Box { Shape[] shapes; Box next; }

  static native void leak(Object value);
  static native Object[] foreign();

  static void toANative() {
    Shape[] shapes = { new A() };
    leak(shapes);
    shapes[0].draw(); // expect: polymorphic
  }

  static void toReflection() {
    Shape[] shapes = { new A() };
    Array.set(shapes, 0, new B());
    shapes[0].draw(); // expect: polymorphic
  }

  static void toAHandle() {
    Shape[] shapes = { new A() };
    MethodHandles.arrayElementVarHandle(Shape[].class).set(shapes, 0, new B());
    shapes[0].draw(); // expect: polymorphic
  }

  static void throughFields() {
    Shape[] shapes = { new A() };
    Box outer = new Box();
    outer.next = new Box();
    outer.next.shapes = shapes;
    leak(outer);
    shapes[0].draw(); // expect: polymorphic
  }

  static void throughAnArray() {
    Shape[] shapes = { new A() };
    leak(new Object[] { shapes });
    shapes[0].draw(); // expect: polymorphic
  }

  static void intoAnUnknownArray() {
    Shape[] shapes = { new A() };
    foreign()[0] = shapes;
    shapes[0].draw(); // expect: polymorphic
  }

  static void asAnInnerDimension() {
    Shape[][] grid = new Shape[1][1];
    grid[0][0] = new A();
    leak(grid);
    grid[0][0].draw(); // expect: polymorphic
  }

  static Object parked;

  static Object fetch() { return parked; }

  static void throughAStaticAndAResult() {
    Shape[] shapes = { new A() };
    parked = shapes;
    leak(fetch());
    shapes[0].draw(); // expect: polymorphic
  }

  static void inALambda() {
    Shape[] shapes = { new A() };
    Runnable holder = () -> shapes[0] = null;
    leak(holder);
    shapes[0].draw(); // expect: polymorphic
  }

  static class Carrier extends Exception { transient Shape[] shapes; }

  static void inAnException() {
    Shape[] shapes = { new A() };
    try {
      Carrier carrier = new Carrier();
      carrier.shapes = shapes;
      throw carrier;
    } catch (Exception caught) {
      leak(caught);
    }
    shapes[0].draw(); // expect: polymorphic
  }

  static void notByItsElements() {
    Shape[] shapes = { new A() };
    leak(shapes[0]);
    shapes[0].draw(); // expect: monomorphic A.draw from regular
  }
}
