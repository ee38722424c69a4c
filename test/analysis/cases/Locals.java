package locals;

class Locals {
  interface Shape { void draw(); }
  static class A implements Shape { public void draw() {} }
  static class B implements Shape { public void draw() {} }
  static class C implements Shape { public void draw() {} }
  static class D implements Shape { public void draw() {} }

  static void risky() {}

  static void reusedSlot() {
    { Shape first = new A(); first.draw(); } // expect: monomorphic A.draw from regular
    { long number = 1; }
    { Shape second = new B(); second.draw(); } // expect: monomorphic B.draw from regular
    // expect: no-alias first second
  }

  static void reassigned(Shape shape) {
    shape.draw(); // expect: monomorphic C.draw
    shape = new A();
    shape.draw(); // expect: monomorphic A.draw
    // expect: points-to shape = A, C; points-to arg0 = C
  }

  static void branches(int n) {
    Shape shape = new D();
    switch (n) {
      case 0: shape = new A(); break;
      case 1: shape = new B();
      case 2: shape.draw(); return; // expect: polymorphic B.draw, D.draw
      default: shape = new C();
    }
    shape.draw(); // expect: polymorphic A.draw, C.draw
  }

  static void loop(int n) {
    Shape a = new A(), b = new B(), c = new C();
    while (n-- > 0) {
      a.draw(); // expect: polymorphic A.draw, B.draw, C.draw
      a = b;
      a.draw(); // expect: polymorphic B.draw, C.draw
      b = c;
    }
    c.draw(); // expect: monomorphic C.draw
  }

  static void loopAtTheStart(Shape shape) {
    while (true) {
      shape.draw(); // expect: polymorphic A.draw, B.draw
      shape = new B();
    }
  }

  static void handler() {
    Shape shape = new A();
    try {
      risky();
      shape = new B();
      risky();
      shape = new C();
      risky();
    } catch (Error error) {
      shape.draw(); // expect: polymorphic A.draw, B.draw, C.draw
      return;
    }
    shape.draw(); // expect: monomorphic C.draw
  }

  static void cleanup() {
    Shape shape = new A();
    try {
      risky();
      shape = new B();
    } finally {
      shape.draw(); // expect: includes B.draw
      shape = new C();
    }
    shape.draw(); // expect: monomorphic C.draw
  }

  static void afterWideParameters(long a, Shape first, double b, Shape second) {
    first.draw(); // expect: monomorphic A.draw
    second.draw(); // expect: monomorphic B.draw
  }

  static void test(boolean flag) {
    reassigned(new C());
    afterWideParameters(1, new A(), 2, flag ? new B() : null);
    loopAtTheStart(new A());
  }
}
