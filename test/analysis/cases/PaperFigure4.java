package figure4;

// The situation in Figure 4: two match edges, of which the second seems valid only because of the first.
class PaperFigure4 {
  static class Cell { Cell inner; Object payload; }

  static void test() {
    Cell p = new Cell();
    Cell q = new Cell();
    Cell w = new Cell(); // label: o2
    Object z = new Object(); // label: o3
    p.inner = w; // label: outer
    Cell v = q.inner; // expect: no-alias @outer from regular
    w.payload = z; // label: inner
    Object y = v.payload; // expect: may-alias @inner from regular
    // A match edge does not ask whether p and q are aliases.
    // expect: points-to v = @o2 from regular; points-to y = @o3 from regular
  }
}
