package handles;

import java.lang.invoke.*;

public class Handles {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  static final MethodType TAKES_SHAPE = MethodType.methodType(void.class, Shape.class);

  static class Base {
    void found(Shape shape) {}
    void bound(Shape shape) { shape.draw(); } // expect: draw: includes Circle.draw, Square.draw
  }

  static class Derived extends Base {
    Shape assigned = new Circle();
    Derived(Shape shape) { shape.draw(); } // expect: draw: includes Circle.draw, Square.draw
    void found(Shape shape) { shape.draw(); } // expect: draw: includes Circle.draw, Square.draw
    static void unreflected(Shape shape) { shape.draw(); } // expect: draw: includes Circle.draw, Square.draw
    static void spared(Shape shape) { shape.draw(); } // expect: draw: monomorphic Circle.draw from regular
  }

  static void direct() {
    Derived derived = new Derived(new Circle());
    derived.found(new Circle());
    derived.bound(new Circle());
    Derived.unreflected(new Circle());
    Derived.spared(new Circle());
  }

  static void throughHandles() throws Throwable {
    MethodHandles.Lookup lookup = MethodHandles.lookup();
    Derived derived = (Derived) lookup.findConstructor(Derived.class, TAKES_SHAPE).invoke(new Square());
    lookup.findVirtual(Base.class, "found", TAKES_SHAPE).invoke(derived, new Square());
    lookup.bind(derived, "bound", TAKES_SHAPE).invoke(new Square());
    lookup.unreflect(Derived.class.getDeclaredMethod("unreflected", Shape.class)).invoke(new Square());
    lookup.findSetter(Derived.class, "assigned", Shape.class).invoke(derived, new Square());
    derived.assigned.draw(); // expect: draw: includes Circle.draw, Square.draw
  }

  static void results(MethodHandle factory) throws Throwable {
    ((Shape) factory.invokeExact()).draw(); // expect: draw: includes Circle.draw, Square.draw
  }

  public static void main(String[] arguments) throws Throwable {
    results(MethodHandles.constant(Shape.class, new Square()));
  }
}
