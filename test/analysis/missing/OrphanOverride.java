package orphan;

// delete: Gone
class OrphanOverride {
  interface Task {
    void run();

    void rest();
  }

  static class Whole implements Task {
    public void run() {}

    public void rest() {}
  }

  // Nothing that is loaded shows that this is a Task: only the missing superclass says so.
  static class Orphan extends Gone {
    public void run() {}
  }

  static Object registry = new Orphan();

  static void test() {
    ((Task) registry).run(); // expect: includes Orphan.run
    new Whole().run(); // expect: monomorphic Whole.run
  }
}

abstract class Gone implements OrphanOverride.Task {
  public void run() {}

  public void rest() {}
}
