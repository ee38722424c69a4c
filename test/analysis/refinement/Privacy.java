package privacy;

class Privacy {
  interface Shape {
    void draw();
  }

  static class Circle implements Shape {
    public void draw() {}
  }

  static class Square implements Shape {
    public void draw() {}
  }

  static class Box {
    Shape shape;
  }

  static native void keep(Box box);

  static native Box fetch();

  static void test() {
    Box own = new Box();
    own.shape = new Circle();
    Box given = new Box();
    given.shape = new Circle();
    keep(given);
    Box foreign = fetch();
    foreign.shape = new Square();

    // expect: may-alias own foreign from regular
    // expect: no-alias own foreign from refined
    // expect: may-alias given foreign from refined
    // expect: may-alias given foreign from full-fs
    own.shape.draw(); // expect: monomorphic Circle.draw from refined
    given.shape.draw(); // expect: polymorphic from refined
    given.shape.draw(); // expect: polymorphic from full-fs
  }
}
