package cycles;

// Two lists, walked along a cyclic field path. With more than two stores to a field, the forward strategy is used.
class Cycles {
  interface Shape {
    void draw();
  }

  static class Circle implements Shape {
    public void draw() {}
  }

  static class Square implements Shape {
    public void draw() {}
  }

  static class Link {
    Link next;
    Shape shape;
  }

  static void test() {
    Link a1 = new Link();
    Link a2 = new Link();
    a1.next = a2;
    a2.next = a1;
    a1.shape = new Circle();
    a2.shape = new Circle();
    Link b1 = new Link();
    b1.next = b1;
    b1.shape = new Square();
    Link c1 = new Link();
    c1.next = b1;
    c1.shape = new Circle();

    for (Link at = a1; at != null; at = at.next) {
      at.shape.draw(); // expect: monomorphic Circle.draw from refined
    }
    for (Link at = c1; at != null; at = at.next) {
      at.shape.draw(); // expect: polymorphic from refined
    }
  }
}
