package thesis51;

// The situation of Figure 5.1 in He's thesis: an argument goes only to the target that its call has in that context.
class ThesisFigure51 {
  static class Parcel {
    Object content;
  }

  static class Courier {
    void take(Parcel opened) {
      Object seen = opened.content; // expect: points-to seen = @letter; points-to seen = @letter, @bill from refined
    } // expect: points-to this = @courier
  }

  static class Hoarder extends Courier {
    void take(Parcel kept) {} // expect: points-to kept = @parcel; points-to this = @hoarder
  }

  static class Absent extends Courier {
    void take(Parcel never) {} // expect: points-to never = nothing
  }

  static void send(Courier by, Object what) {
    Parcel parcel = new Parcel(); // label: parcel
    parcel.content = what; // expect: points-to what = @letter within @first; points-to what = @bill within @second
    by.take(parcel); // expect: polymorphic; monomorphic Courier.take within @first; monomorphic Hoarder.take within @second
  }

  static void test() {
    Object letter = new Object(); // label: letter
    Object bill = new Object(); // label: bill
    Courier courier = new Courier(); // label: courier
    Courier hoarder = new Hoarder(); // label: hoarder
    send(courier, letter); // label: first
    send(hoarder, bill); // label: second
  }
}
