package records;

// Without the JDK, nothing but the bootstrap method calls the components' methods.
// flags: --jdk none
class Records {
  static class Part {
    public String toString() {
      shown(); // expect: includes Inside.shown
      return "";
    }
    public int hashCode() {
      hashed(); // expect: includes Inside.hashed
      return 0;
    }
    public boolean equals(Object other) {
      ((Part) other).compared(); // expect: includes Inside.compared
      return true;
    }
    void shown() {}
    void hashed() {}
    void compared() {}
  }
  static class Inside extends Part { void shown() {} void hashed() {} void compared() {} }

  record Pair(long id, Part part) {}

  static void test() {
    Pair pair = new Pair(1, new Inside());
    pair.toString(); // expect: monomorphic Pair.toString from hierarchy
    pair.hashCode();
    pair.equals(pair);
  }
}
