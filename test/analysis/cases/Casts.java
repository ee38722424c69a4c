package casts;

class Casts {
  interface Shape { void draw(); }
  interface Round {}
  static class Circle implements Shape, Round { public void draw() {} }
  static class Square implements Shape { public void draw() {} }
  static class Tile extends Square { public void draw() {} }

  static void toClass(int n) {
    Object any = n == 0 ? new Circle() : n == 1 ? new Square() : "text";
    Shape shape = (Square) any;
    shape.draw(); // expect: monomorphic Square.draw from regular
    ((Shape) any).draw(); // expect: polymorphic Circle.draw, Square.draw
    // expect: points-to any = Circle, Square, unknown String; points-to shape = Square
  }

  static void thatAlwaysFails() {
    Object square = new Square();
    ((Shape) (Tile) square).draw(); // expect: unreached
  }

  static void throughAnInterface(boolean flag) {
    Object any = flag ? new Circle() : new Square();
    ((Shape) (Round) any).draw(); // expect: includes Circle.draw
  }

  static void ofNull() {
    Shape none = (Circle) null;
    none.draw(); // expect: unreached; points-to none = nothing
  }
}
