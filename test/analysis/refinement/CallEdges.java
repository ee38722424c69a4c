package edges;

class CallEdges {
  interface Shape {
    void draw();
  }

  static class Circle implements Shape {
    public void draw() {}
  }

  static class Square implements Shape {
    public void draw() {}
  }

  interface Factory {
    Shape produce();
  }

  static class Circles implements Factory {
    public Shape produce() {
      return new Circle();
    }
  }

  static class Squares implements Factory {
    public Shape produce() {
      return new Square();
    }
  }

  static Factory chosen = new Circles();

  static void test() {
    chosen.produce().draw(); // expect: draw: polymorphic from regular
    chosen.produce().draw(); // expect: draw: monomorphic Circle.draw from refined
  }
}
