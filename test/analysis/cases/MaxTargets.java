package maxtargets;

// max-targets: 2
class MaxTargets {
  interface Shape { void draw(); }
  static class A implements Shape { public void draw() {} }
  static class B implements Shape { public void draw() {} }
  static class C implements Shape { public void draw() {} }
  static class AlsoA extends A {}

  static void test(int n) {
    Shape one = n == 0 ? new A() : new AlsoA();
    one.draw(); // expect: monomorphic A.draw from regular
    Shape two = n == 1 ? one : new B();
    two.draw(); // expect: polymorphic A.draw, B.draw from regular
    Shape three = n == 2 ? two : new C();
    three.draw(); // expect: polymorphic; polymorphic A.draw, B.draw, C.draw from hierarchy
  }
}
