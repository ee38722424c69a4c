package thesisdispatch;

// The situations of the snippets in §5.2.3 and §5.3.2.2 of He's thesis.
class ThesisDispatch {
  static class Box {
    Reader held;
  }

  // One call has both receivers in one context, and each becomes `this` only in the method that it selects.
  static class Reader {
    void read() {} // expect: points-to this = @reader; points-to this = @reader, @skimmer from refined
  }

  static class Skimmer extends Reader {
    void read() {} // expect: points-to this = @skimmer
  }

  static void either(boolean flag) {
    Box box = new Box();
    if (flag) box.held = new Reader(); // label: reader
    else box.held = new Skimmer(); // label: skimmer
    box.held.read(); // expect: polymorphic
  }

  // Two calls on one receiver keep their arguments apart (DP-C1).
  static class Sink {
    void put(Object item) {} // expect: points-to item = @one within @putOne; points-to item = @two within @putTwo
  }

  static void twice() {
    Object one = new Object(); // label: one
    Object two = new Object(); // label: two
    Sink sink = new Sink();
    sink.put(one); // label: putOne
    sink.put(two); // label: putTwo
  }

  // So do two contexts of one call on one receiver (DP-C2).
  static class Mirror {
    Object reflect(Object image) {
      return image;
    }
  }

  static Object relay(Mirror mirror, Object image) {
    return mirror.reflect(image);
  }

  static void relayed() {
    Mirror mirror = new Mirror();
    Object red = new Object(); // label: red
    Object blue = new Object(); // label: blue
    Object left = relay(mirror, red); // expect: points-to left = @red; points-to left = @red, @blue from refined
    Object right = relay(mirror, blue); // expect: points-to right = @blue; no-alias left right from context
  }
}
