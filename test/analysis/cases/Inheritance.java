package inheritance;

class Inheritance {
  interface Shape { void draw(); }
  static class A implements Shape { public void draw() {} }
  static class B implements Shape { public void draw() {} }
  static class C implements Shape { public void draw() {} }

  // Only the subclass ties the interface to the method.
  interface Sink { Shape accept(Shape shape); }
  static class Unaware {
    public Shape accept(Shape shape) {
      shape.draw(); // expect: polymorphic A.draw, B.draw
      return new C();
    }
  }
  static class Adapter extends Unaware implements Sink {}

  static void throughTheInterface(Sink sink) {
    sink.accept(new A()).draw(); // expect: accept: monomorphic Unaware.accept from hierarchy; draw: monomorphic C.draw
  }

  abstract static class Template {
    void run() {
      step(); // expect: monomorphic Used.step from regular
    }
    abstract void step();
  }
  static class Used extends Template { void step() {} }
  static class Unused extends Template { void step() {} }

  static class Solid { void paint() {} }
  abstract static class Hollow extends Solid { abstract void paint(); }
  static class Filled extends Hollow { void paint() {} }

  static void madeAbstractAgain(Hollow hollow) {
    hollow.paint(); // expect: monomorphic Filled.paint from hierarchy
  }

  static class Source<T> { T get() { return null; } }
  static class OfB extends Source<Shape> { Shape get() { return new B(); } }

  static void bridges() {
    Source<Shape> source = new OfB();
    source.get().draw(); // expect: get: monomorphic OfB.get()Ljava/lang/Object;; draw: monomorphic B.draw
  }

  static class Parent { static Shape make() { return new A(); } static Shape inherited() { return new C(); } }
  static class Child extends Parent { static Shape make() { return new B(); } }

  static void statics() {
    Child.make().draw(); // expect: monomorphic B.draw
    Child.inherited().draw(); // expect: monomorphic C.draw
  }

  static void test() {
    throughTheInterface(new Adapter());
    new Unaware().accept(new B());
    new Used().run();
  }
}
