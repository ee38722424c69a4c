package concatenation;

class Concatenation {
  static class Part {
    public String toString() {
      shown(); // expect: includes Joined.shown
      return "";
    }
    void shown() {}
  }
  static class Joined extends Part { void shown() {} }

  static void test(long number) {
    Object text = number + " and " + new Joined();
    text.hashCode(); // expect: monomorphic String.hashCode from regular
  }
}
