package figure1;

// The situation in Figure 1 of Sridharan et al., OOPSLA 2005: a store and a load through two names for one object.
class PaperFigure1 {
  static class Cell { Cell next; }

  static void test() {
    Cell x = new Cell(); // label: o1
    Cell z = new Cell(); // label: o2
    Cell w = x;
    Cell y = x;
    y.next = z; // label: store
    Cell v = w.next; // expect: may-alias @store
    // expect: points-to x = @o1; points-to w = @o1; points-to y = @o1
    // expect: points-to z = @o2; points-to v = @o2
    // expect: may-alias v z; no-alias v x from regular
  }
}
