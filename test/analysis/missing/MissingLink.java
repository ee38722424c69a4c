package link;

// world: gaps
// delete: Gone
class MissingLink {
  // The class between Heir and Base is missing, but the code that uses Heir is not.
  interface Shape { void draw(); }
  static class A implements Shape { public void draw() {} }
  static class B implements Shape { public void draw() {} }
  static class Base {
    Shape shape = new A();
    void use() {
      shape.draw(); // expect: includes B.draw
    }
    void take(Shape given) {
      given.draw(); // expect: includes B.draw
    }
  }
  interface Painter {
    default void paint(Shape given) {
      given.draw(); // expect: includes B.draw
    }
  }
  static class Heir extends Gone implements Painter {}
  static class Plain implements Painter {}

  static void inherited() {
    new Base().take(new A());
    Heir heir = new Heir();
    heir.shape = new B();
    heir.take(new B());
    new Plain().paint(new A());
    heir.paint(new B());
    Base base = heir;
    base.use();
  }
}

abstract class Gone extends MissingLink.Base {}
