// flags: --library libraryapi.*
package libraryinternals;

public class LibraryInternals {
  public interface Shape { void draw(); }
  public static class Circle implements Shape { public void draw() {} }
  public static class Square implements Shape { public void draw() {} }

  public static class Overrider implements libraryapi.Api.Service {
    public void handle(Shape shape) { shape.draw(); } // expect: draw: includes Circle.draw, Square.draw
    public void extra(Shape shape) { shape.draw(); } // expect: draw: monomorphic Circle.draw from regular
  }

  public static class Donor {
    public void handle(Shape shape) { shape.draw(); } // expect: draw: includes Circle.draw, Square.draw
  }
  public static class Heir extends Donor implements libraryapi.Api.Service {}

  public static class Base {
    public Shape inheritedField = new Circle();
    protected void inherited(Shape shape) { shape.draw(); } // expect: draw: includes Circle.draw, Square.draw
    public static void inheritedStatic(Shape shape) { shape.draw(); } // expect: draw: includes Circle.draw, Square.draw
    public Base(Shape shape) { shape.draw(); } // expect: draw: monomorphic Circle.draw from regular
  }

  public static class Unrelated {
    public void handle(Shape shape) { shape.draw(); } // expect: draw: monomorphic Circle.draw from regular
  }

  static void use(Base base) {
    new Overrider().handle(new Circle());
    new Overrider().extra(new Circle());
    new Donor().handle(new Circle());
    new Unrelated().handle(new Circle());
    new Base(new Circle()).inherited(new Circle());
    Base.inheritedStatic(new Circle());
    base.inheritedField.draw(); // expect: draw: includes Circle.draw, Square.draw
  }
}
// file: libraryapi/Api.java
package libraryapi;

import libraryinternals.LibraryInternals.*;

public class Api extends Base {
  public interface Service { void handle(Shape shape); }

  public Api() { super(new Circle()); }
}
