package iface;

// world: gaps
// delete: Gone
class MissingInterface {
  interface Shape { void draw(); }
  static class A implements Shape { public void draw() {} }
  static class B implements Shape { public void draw() {} }

  interface Maker { default Shape make() { return new A(); } }
  interface Both extends Maker, Gone {}
  static class Inherits implements Maker, Gone {}

  static class Declares implements Both {
    public Shape make() {
      Both.super.make().draw(); // expect: polymorphic missing Gone
      return null;
    }
  }

  static void test() {
    ((Maker) new Inherits()).make(); // expect: unknown missing-class missing Gone
    ((Maker) new Declares()).make(); // expect: monomorphic Declares.make
  }
}

interface Gone extends MissingInterface.Maker {
  default MissingInterface.Shape make() { return new MissingInterface.B(); }
}
