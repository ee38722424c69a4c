package musts;

class Musts implements Cloneable {
  static final Musts SOLE = new Musts(null);
  final Musts parent;
  Musts next;
  int size;

  Musts(Musts parent) {
    this.parent = parent;
  }

  void counts(Object other) throws Exception {
    size++; // expect: must-alias from liveness; may-alias from context
    parent.size = 1; // label: parent
    parent.size = 2; // expect: must-alias @parent from liveness
    SOLE.size = 3; // label: sole
    SOLE.size = 4; // expect: must-alias @sole from liveness
    Musts cast = (Musts) other; // expect: must-alias cast other
    Musts copy = (Musts) super.clone(); // expect: may-alias copy this
    String one = "one";
    String two = "two"; // expect: may-alias one two
    next.size = 5; // label: next
    next.size = 6; // expect: may-alias @next
  }

  void loops() {
    Musts previous = null;
    for (int round = 0; round < 3; round++) {
      Musts current = new Musts(this);
      current.size++; // expect: may-alias
      if (previous != null) previous.size = current.size; // expect: may-alias
      size += round; // expect: must-alias
      previous = current;
    }
  }

  static class Changer extends Thread {
    public void run() {
      SOLE.next = new Musts(null);
    }
  }

  static Musts make() {
    return new Musts(null);
  }

  static Musts same(Musts musts) {
    return musts;
  }

  public static void main(String[] args) throws Exception {
    Musts made = make();
    Musts again = make(); // expect: no-alias made again
    Musts returned = same(made); // expect: must-alias made returned from liveness
    Musts either = args.length > 0 ? made : again; // expect: may-alias either made
    new Musts(made).counts(made);
    SOLE.counts(SOLE);
    made.loops();
    new Changer().start();
  }
}
