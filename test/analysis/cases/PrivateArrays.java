package privatearrays;

import java.util.Arrays;

class PrivateArrays {
  interface Shape { void draw(); }
  static class A implements Shape { public void draw() {} }
  static class B implements Shape { public void draw() {} }
  static class C implements Shape { public void draw() {} }

  static void apart() {
    Shape[] one = { new A() };
    Shape[] other = { new B() };
    one[0].draw(); // expect: monomorphic A.draw from regular
    other[0].draw(); // expect: monomorphic B.draw from regular
    Shape[] empty = new Shape[1];
    empty[0].draw(); // expect: unreached
  }

  private final Object[] items = new Object[4];

  void add(Object item) { items[0] = item; }
  Object[] items() { return items; }

  static void inAField() {
    PrivateArrays list = new PrivateArrays();
    list.add(new A());
    list.items()[1] = new B();
    ((Shape) list.items[0]).draw(); // expect: polymorphic A.draw, B.draw
  }

  static void fill(Object erased) { ((Object[]) erased)[0] = new B(); }

  static void covariance() {
    Shape[] shapes = { new A() };
    fill(shapes);
    shapes[0].draw(); // expect: polymorphic A.draw, B.draw
    B[] narrow = { new B() };
    Shape[] wide = narrow;
    wide[0].draw(); // expect: monomorphic B.draw
    // expect: may-alias narrow wide; no-alias shapes wide
  }

  static void dimensions() {
    Shape[][][] cube = new Shape[2][2][2];
    cube[0][1][0] = new A();
    cube[1][0][1].draw(); // expect: monomorphic A.draw from regular
    Shape[][] jagged = new Shape[2][];
    Shape[] row = { new B() };
    jagged[0] = row;
    jagged[0][0] = new C();
    row[0].draw(); // expect: polymorphic B.draw, C.draw
  }

  static void containsItself() {
    Object[] ring = new Object[2];
    ring[0] = ring;
    ((Object[]) ring[0])[1] = new C();
    ((Shape) ring[1]).draw(); // expect: monomorphic C.draw from regular
  }

  static void copies() {
    Shape[] source = { new A() };
    Shape[] target = { new B() };
    System.arraycopy(source, 0, target, 0, 1);
    target[0].draw(); // expect: polymorphic A.draw, B.draw
    source[0].draw(); // expect: monomorphic A.draw from regular
    source.clone()[0].draw(); // expect: draw: monomorphic A.draw
    Arrays.copyOf(source, 2)[0].draw(); // expect: monomorphic A.draw
  }

  static void copiedRows() {
    Shape[] row = { new A() };
    Object[] source = { row }, target = new Object[1];
    System.arraycopy(source, 0, target, 0, 1);
    ((Shape[]) target[0])[0] = new B();
    row[0].draw(); // expect: polymorphic A.draw, B.draw
  }

  static void captured() {
    Shape[] box = { new A() };
    Shape writer = () -> box[0] = new B();
    writer.draw();
    box[0].draw(); // expect: polymorphic A.draw, B.draw
  }

  static void variadic(Shape... shapes) {
    for (Shape shape : shapes) shape.draw(); // expect: monomorphic C.draw from regular
  }

  static void test() {
    variadic(new C(), new C());
  }
}
