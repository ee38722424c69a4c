package allocation;

// world: gaps
// delete: Gone
class MissingAllocation {
  interface Shape { void draw(); }
  static class Only implements Shape { public void draw() {} }

  static void test(boolean flag) {
    Shape shape = flag ? new Only() : new Gone();
    shape.draw(); // expect: unknown missing-class missing Gone
    Shape only = new Only();
    only.draw(); // expect: monomorphic Only.draw from regular
  }
}

class Gone implements MissingAllocation.Shape { public void draw() {} }
