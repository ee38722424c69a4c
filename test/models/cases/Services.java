// world: resources
package services;

import java.util.ServiceLoader;

public class Services {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  static Shape registered = new Circle();
  static Shape spared = new Circle();

  public static class Provider implements Shape {
    public Provider() { registered = this; }
    public void draw() {}
  }
  public static class Unlisted extends Square { public Unlisted() { spared = this; } }

  static void load() {
    for (Shape shape : ServiceLoader.load(Shape.class)) shape.draw(); // expect: draw: includes Provider.draw
    registered.draw(); // expect: polymorphic Circle.draw, Provider.draw
    spared.draw(); // expect: draw: monomorphic Circle.draw from regular
  }
}
// file: META-INF/services/services.Services$Shape
// # A comment, and then the provider.
// services.Services$Provider
