package delegation;

// The method that is inlined has the name and the descriptor of the one that it is inlined into.
class Delegation {
  static final Counter SHARED = new Counter();

  static void test() {
    Outer.touch(SHARED);
    new Wrapper().put(SHARED);
    new Wrapper().put(new Counter());
  }
}

class Counter {
  int n;
}

class Inner {
  static void touch(Counter given) {
    Counter held = Delegation.SHARED;
    held.n = given.n;
  }
}

class Outer {
  static void touch(Counter own) {
    Inner.touch(new Counter()); // label: inner
    own.n++; // expect: may-alias Inner.touch#held Outer.touch#own within @inner
    own.n++; // expect: no-alias Inner.touch#given Outer.touch#own within @inner
  }
}

interface Sink {
  void put(Counter counter);
}

class Plain implements Sink {
  public void put(Counter given) {
    Counter held = Delegation.SHARED;
    held.n = given.n;
  }
}

class Wrapper implements Sink {
  final Sink next = new Plain();

  public void put(Counter own) {
    next.put(new Counter()); // label: next
    own.n++; // expect: may-alias Plain.put#held Wrapper.put#own within @next
    own.n++; // expect: no-alias Wrapper.put#own Plain.put#given within @next
  }
}
