package callee;

// world: gaps
// delete: Gone
class MissingCallee {
  interface Shape { void draw(); }
  static class A implements Shape { public void draw() {} }
  static class B implements Shape { public void draw() {} }

  static void values(Gone gone) {
    gone.run(); // expect: unknown missing-class missing Gone
    Gone.make().draw(); // expect: polymorphic missing Gone
    Gone.shared.draw(); // expect: polymorphic missing Gone
    Shape made = Gone.make(); // expect: points-to made = unknown Shape missing Gone
    Shape own = new A(); // expect: may-alias made own
    own.draw(); // expect: monomorphic A.draw
  }

  static void arrays() {
    Shape[] passed = { new A() }, stored = { new A() }, kept = { new A() };
    Gone.take(passed);
    Gone.anything = stored;
    passed[0].draw(); // expect: polymorphic
    stored[0].draw(); // expect: polymorphic
    kept[0].draw(); // expect: monomorphic A.draw
  }

  static class Failure extends Exception { void report() {} }
  static class Specific extends Failure { void report() {} }

  static void exceptions() {
    try {
      Gone.fail();
    } catch (Failure failure) {
      failure.report(); // expect: polymorphic missing Gone
    }
  }
}

class Gone {
  static MissingCallee.Shape shared;
  static Object anything;
  void run() {}
  static MissingCallee.Shape make() { return null; }
  static void take(Object value) {}
  static void fail() throws MissingCallee.Failure {}
}
