package fields;

class Fields {
  interface Shape { void draw(); }
  static class A implements Shape { public void draw() {} }
  static class B implements Shape { public void draw() {} }
  static class C implements Shape { public void draw() {} }

  interface Defaults { Shape STANDARD = new C(); }
  static class Base { Shape hidden; Shape inherited; static Shape shared; long count; }
  static class Derived extends Base implements Defaults { Shape hidden; }
  static class Leaf extends Derived {}

  static void hiding() {
    Leaf leaf = new Leaf();
    ((Base) leaf).hidden = new A();
    leaf.hidden = new B();
    ((Base) leaf).hidden.draw(); // expect: monomorphic A.draw from regular
    ((Derived) leaf).hidden.draw(); // expect: monomorphic B.draw from regular
  }

  static void inheritance() {
    Leaf leaf = new Leaf();
    Base base = leaf;
    leaf.inherited = new A(); // label: throughLeaf
    base.inherited = new B(); // expect: may-alias @throughLeaf
    ((Derived) leaf).inherited.draw(); // expect: polymorphic A.draw, B.draw
  }

  static void statics() {
    Leaf.shared = new A();
    Base.shared = new B();
    Derived.shared.draw(); // expect: polymorphic A.draw, B.draw
    Leaf.STANDARD.draw(); // expect: monomorphic C.draw from regular
  }

  static Shape neverWritten;
  static Shape onlyCleared = null;

  static void withoutValues() {
    // Something that is not bytecode may be the writer.
    neverWritten.draw(); // expect: polymorphic
    onlyCleared.draw(); // expect: unreached
  }

  static void primitives(boolean flag) {
    Base one = new Base(), other = new Base(), either = flag ? one : other;
    one.count = other.count; // expect: no-alias from regular // label: both
    either.count++; // expect: may-alias; may-alias @both
  }

  final Shape own = new B();

  class Inner {
    void draw() {
      own.draw(); // expect: monomorphic B.draw from regular
    }
  }

  void enclosing() {
    Shape captured = new A();
    new Inner().draw();
    new Object() {
      void run() {
        captured.draw(); // expect: monomorphic A.draw from regular
      }
    }.run();
  }

  static void test() {
    new Fields().enclosing();
  }
}
