package lambdas;

class Lambdas {
  interface Shape { void draw(); }
  static class A implements Shape { public void draw() {} }
  static class B implements Shape { public void draw() {} }
  static class C implements Shape { public void draw() {} }

  interface Task { void run(); default void twice() {} }
  interface Maker { Shape make(); }
  interface Mapper<T, R> { R map(T value); }

  static void work() {}

  static void toldApart(boolean flag) {
    Task first = Lambdas::work; // label: first
    Task second = Lambdas::work; // label: second
    first.run(); // expect: monomorphic Lambdas.work@first from regular
    second.run(); // expect: monomorphic Lambdas.work@second from regular
    Task either = flag ? first : second;
    either.run(); // expect: polymorphic; polymorphic @first, @second
    either.twice(); // expect: monomorphic Task.twice
    ((Object) either).hashCode(); // expect: monomorphic Object.hashCode
    // expect: no-alias first second; points-to either = @first, @second
  }

  final Shape own = new C();

  void captures(long padding) {
    Shape a = new A(), b = new B();
    Maker maker = () -> {
      a.draw(); // expect: monomorphic A.draw from regular
      own.draw(); // expect: monomorphic C.draw from regular
      return padding > 0 ? b : null;
    };
    maker.make().draw(); // expect: draw: monomorphic B.draw from regular
  }

  static class Factory { Shape create() { return new A(); } }
  static class OtherFactory extends Factory {
    Shape create() { return new B(); }
    Maker inherited() { return super::create; }
  }

  static void references() {
    Factory factory = new OtherFactory();
    Maker bound = factory::create;
    bound.make().draw(); // expect: draw: includes B.draw
    Mapper<OtherFactory, Shape> unbound = OtherFactory::create;
    unbound.map(new OtherFactory()).draw(); // expect: draw: monomorphic B.draw
    Maker ofSuper = new OtherFactory().inherited();
    ofSuper.make().draw(); // expect: draw: includes A.draw
  }

  static class Wrapper implements Shape {
    Wrapper(Shape inner) {
      inner.draw(); // expect: monomorphic C.draw from regular
    }
    public void draw() {}
  }

  static void constructors() {
    Maker plain = B::new; // label: plain
    Shape made = plain.make();
    made.draw(); // expect: monomorphic B.draw; points-to made = B@plain
    Mapper<Shape, Shape> wrap = Wrapper::new;
    wrap.map(new C()).draw(); // expect: draw: monomorphic Wrapper.draw
  }

  static class Failure extends Exception { void report() {} }
  static class Specific extends Failure { void report() {} }
  interface Risky { void run() throws Failure; }

  static void thrown() {
    Specific specific = new Specific();
    Risky risky = () -> { throw specific; };
    try {
      risky.run();
    } catch (Failure failure) {
      failure.report(); // expect: monomorphic Specific.report from regular
    }
  }

  static void test() {
    new Lambdas().captures(1);
  }
}
