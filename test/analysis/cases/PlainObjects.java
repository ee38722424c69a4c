package plain;

// `Object` is the one class without a supertype, and it has instances like any other.
class PlainObjects {
  static class Named { public String toString() { return "named"; } }

  static void test(boolean flag) {
    Object lock = new Object(); // label: lock
    lock.toString(); // expect: monomorphic Object.toString from regular; points-to lock = @lock
    Object either = flag ? lock : new Named();
    either.toString(); // expect: polymorphic Object.toString, Named.toString
    // expect: may-alias lock either
  }
}
