package constantclasses;

import java.util.*;

public class ConstantClasses {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  static class InField { InField(Shape shape) { shape.draw(); } } // expect: draw: includes Circle.draw, Square.draw
  static class InArray { InArray(Shape shape) { shape.draw(); } } // expect: draw: includes Circle.draw, Square.draw
  static class Passed { Passed(Shape shape) { shape.draw(); } } // expect: draw: includes Circle.draw, Square.draw
  static class Returned { Returned(Shape shape) { shape.draw(); } } // expect: draw: includes Circle.draw, Square.draw
  static class ByName { ByName(Shape shape) { shape.draw(); } } // expect: draw: includes Circle.draw, Square.draw
  static class Copied { Copied(Shape shape) { shape.draw(); } } // expect: draw: includes Circle.draw, Square.draw
  static class Spared { Spared(Shape shape) { shape.draw(); } } // expect: draw: monomorphic Circle.draw from regular

  static final Class<?> TYPE = InField.class;

  static Class<?> type() { return Returned.class; }

  static void make(Class<?> type) throws Exception { type.getDeclaredConstructor(Shape.class).newInstance(new Square()); }

  static void withoutAnyConstant() throws Exception { TYPE.getDeclaredConstructors()[0].newInstance(new Square()); }

  static void reflect(Copied original) throws Exception {
    for (Class<?> type : new Class<?>[] {InArray.class}) type.getDeclaredConstructors()[0].newInstance(new Square());
    make(Passed.class);
    type().getDeclaredConstructors()[0].newInstance(new Square());
    Class.forName("constantclasses.ConstantClasses$ByName").getDeclaredConstructors()[0].newInstance(new Square());
    original.getClass().getDeclaredConstructors()[0].newInstance(new Square());
  }

  static void direct() {
    new InField(new Circle());
    new InArray(new Circle());
    new Passed(new Circle());
    new Returned(new Circle());
    new ByName(new Circle());
    new Copied(new Circle());
    new Spared(new Circle());
  }

  static Shape registered = new Circle();
  static Shape compared = new Circle();
  static class Plugin extends Square { Plugin() { registered = this; } }
  static class Compared extends Square { Compared() { compared = this; } }

  static void register(Map<String, Object> plugins, Object any) {
    plugins.put("plugin", Plugin.class);
    registered.draw(); // expect: draw: includes Circle.draw, Square.draw
    if (Compared.class.isInstance(any)) compared.draw(); // expect: draw: monomorphic Circle.draw from regular
  }

  public static class Messages extends ListResourceBundle {
    public Messages() { prepare(); } // expect: includes Messages.prepare
    public Messages(int unused) { prepare(); } // expect: unreached
    void prepare() {}
    protected Object[][] getContents() { return new Object[0][]; }
  }
  static class Unused extends Messages {
    Unused(String unused) {}
    void prepare() {}
  }
}
