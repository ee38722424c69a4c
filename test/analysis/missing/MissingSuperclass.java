package superclass;

// world: gaps
// delete: Gone
class MissingSuperclass {
  interface Shape { void draw(); }
  static class A implements Shape { public void draw() {} }
  static class B implements Shape { public void draw() {} }

  interface Task { void run(); void stop(); }
  static class Whole implements Task { public void run() {} public void stop() {} }

  // Only the missing class says that this is a Task.
  static class Orphan extends Gone {
    public void run() {}

    void callback(Shape shape) {
      shape.draw(); // expect: polymorphic missing Gone
    }

    private void own(Shape shape) {
      shape.draw(); // expect: monomorphic A.draw
    }
  }

  static void test(boolean flag) {
    Orphan orphan = new Orphan();
    orphan.callback(new A());
    orphan.own(new A());
    orphan.run(); // expect: monomorphic Orphan.run
    orphan.stop(); // expect: unknown missing-class missing Gone
    Task task = orphan;
    task.run(); // expect: monomorphic Orphan.run from regular
    task.stop(); // expect: unknown missing-class missing Gone
    Task either = flag ? task : new Whole();
    either.run(); // expect: polymorphic
    Task whole = new Whole();
    whole.stop(); // expect: monomorphic Whole.stop from regular
  }
}

abstract class Gone implements MissingSuperclass.Task {
  public void stop() {}
  void callback(MissingSuperclass.Shape shape) {}
}
