package commonnames;

// JMX reads descriptor fields called `name` and `value`. Those are no members of any class.
class CommonNames {
  interface Shape {
    void draw();
  }

  static class Circle implements Shape {
    public void draw() {}
  }

  static class Square implements Shape {
    public void draw() {}
  }

  Shape value = new Circle();

  void test() {
    value.draw(); // expect: monomorphic Circle.draw from regular
  }
}
