package livenessfigure1;

/**
 * Figure 1 of the liveness paper. Its globals w and z are static fields. Its x and y have their addresses taken, so
 * they are cells, and `*z` is `z.content`.
 */
class PaperFigure1 {
  static class Cell {
    Cell content;

    void print() {}
  }

  static class X extends Cell {
    void print() {}
  }

  static class Y extends Cell {
    void print() {}
  }

  static Cell w, z;
  static int rounds;

  public static void main(String[] args) {
    Cell x = new X(); // label: x
    Cell y = new Y(); // label: y
    x.content = y;
    w = x;
    p();
    // (z, x) holds in the inner call of p, and is on no valid path to here.
    Cell result = z; // expect: points-to result = @y from liveness
    result.print(); // expect: monomorphic Y.print from liveness; polymorphic from context
  }

  static void p() {
    if (rounds++ < 1) {
      Cell held = w;
      z = held;
      Cell copied = z; // expect: must-alias copied held from liveness
      p();
      z = z.content;
    }
  }
}
