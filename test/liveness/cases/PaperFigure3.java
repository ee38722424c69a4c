package livenessfigure3;

/**
 * Figures 3 and 5 of the liveness paper. Each of its variables is a cell, so `q = &r` is `q.to = r`, and `p = *p` is
 * `p.to = p.to.to`. The text gives Andersen's pairs (p, r), (p, s), (q, r), (r, s) and (s, r), and that (p, r) reaches
 * node 3, which makes r live and brings out (r, s) in node 6.
 */
class PaperFigure3 {
  static class Cell {
    Cell to;
  }

  static boolean flag;

  static void figure() {
    Cell p = new Cell();
    Cell q = new Cell();
    Cell r = new Cell(); // label: r
    Cell s = new Cell(); // label: s
    q.to = r; // node 1
    do {
      p.to = q.to; // node 2
      if (flag) {
        Cell pBefore3 = p.to; // expect: points-to pBefore3 = @r from liveness; points-to pBefore3 = @r, @s from context
        p.to = p.to.to; // node 3
        Cell pAt4 = p.to; // expect: points-to pAt4 = @s from liveness
        flag = false;
      } else {
        s.to = q.to; // node 5
        Cell sAfter5 = s.to; // expect: points-to sAfter5 = @r; must-alias sAfter5 r from liveness
        flag = true;
      }
      r.to = s; // node 6
      Cell rAfter6 = r.to; // expect: points-to rAfter6 = @s; must-alias rAfter6 s from liveness
      flag = !flag;
    } while (flag);
    // Steensgaard's analysis would add (q, s).
    Cell qAtEnd = q.to; // expect: points-to qAtEnd = @r
    Cell pAtEnd = p.to; // expect: points-to pAtEnd = @r, @s; may-alias pAtEnd r
  }
}
