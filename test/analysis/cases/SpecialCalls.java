package special;

class SpecialCalls {
  interface Shape { void draw(); }
  static class A implements Shape { public void draw() {} }
  static class B implements Shape { public void draw() {} }
  static class C implements Shape { public void draw() {} }

  static class Top {
    Shape fashion(Shape given) {
      given.draw(); // expect: monomorphic C.draw from regular
      return new A();
    }
    private Shape secret() { return new A(); }
  }
  static class Middle extends Top { public String toString() { return new String(); } } // label: middle
  static class Bottom extends Middle {
    Shape fashion(Shape given) {
      super.fashion(new C()).draw(); // expect: monomorphic A.draw from regular
      Object text = super.toString(); // expect: points-to text = @middle
      return new B();
    }
    Shape secret() { return new B(); }
  }

  static void nestmates() {
    Top top = new Bottom();
    top.fashion(new B());
    top.secret().draw(); // expect: secret: monomorphic Top.secret from hierarchy; draw: monomorphic A.draw
  }

  interface Maker {
    default Shape fashion() {
      return hidden(); // expect: monomorphic Maker.hidden from hierarchy
    }
    private Shape hidden() { return new A(); }
  }
  interface Relay extends Maker {}
  static class Overrider implements Relay {
    public Shape fashion() {
      Relay.super.fashion().draw(); // expect: monomorphic A.draw from regular
      return new B();
    }
    public Shape hidden() { return new C(); }
  }

  static void test() {
    new Overrider().fashion();
  }
}
