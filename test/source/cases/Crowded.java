package cases;

/** Several expressions of one kind on a line, and statements that a compiler moves or copies. */
class Crowded {
  static class Link {
    Object value;
    Link next;

    Link(Object value, Link next) { this.value = value; this.next = next; }
    Object value() { return value; }
    Link next() { return next; }
  }

  static final Object SHARED = /*shared:*/new Object(), OTHER = /*other:*/new Object();
  static int counter;

  static void take(Object... all) {}

  static void calls() {
    Link a = new Link(/*a:*/new Object(), null), b = /*linkB:*/new Link(/*b:*/new Object(), /*linkC:*/new Link(/*c:*/new Object(), null));
    take(a./*=a*/value(), b./*=b*/value(), b./*=linkC*/next()./*=c*/value(), a./*=a*/value, b./*=b*/value);
    if (a./*=a*/value() == /*=shared*/SHARED) take(b./*=b*/value()); else if (/*=other*/OTHER != null) take(b.next./*=c*/value());
    for (Object x = a./*=a*/value(); b./*=b*/value() != x; x = b.next./*=c*/value()) take(/*=a,c*/x);
    do take(b./*=b*/value()); while (a./*=a*/value() != null);
    for (; counter < 2; take(a./*!left this code out*/value)) return;
  }

  static Object copied(boolean flag) {
    Link a = new Link(/*d:*/new Object(), null), b = new Link(/*e:*/new Object(), null);
    try {
      if (flag) return a./*=d*/value();
      counter++;
    } finally {
      take(b./*=e*/value(), a./*=d*/value(), /*late:*//*=late*/new Object());
    }
    synchronized (a./*=d*/value) { return b./*=e*/value; }
  }

  static void namesakes() {
    { Object same = /*f:*/new Object(); take(/*=f*/same); }
    { Object same = /*g:*/new Object(); take(/*=g*/same); }
    { Object /*=h*/unread = /*h:*/new Object(); }
    { Object /*=o*/twin = /*o:*/new Object(); } { Object twin = /*p:*/new Object(); take(/*=p*/twin); }
  }

  static void arrays() {
    Object[] one = /*one:*//*=one*/{/*i:*/new Object()}, two = /*two:*/new Object[] {/*j:*/new Object()};
    for (Object /*=i*/each : /*=one*/one) take(/*=i*/each, two/*=j*/[0], one/*=i*/[0]);
    take(/*spelt:*//*=spelt*/new Object[] {one}, two);
    take(two./*=two*/clone(), java.util.Objects./*=n*/requireNonNull(/*n:*/new Object()));
    int[][] grid = /*grid:*//*=grid*/new int[one./*!yields no reference*/length][2];
  }

  static void chosen(int key, String name) {
    switch (name) {
      case "x": take(/*k:*//*=k*/new Object()); case "y": take(/*l:*//*=l*/new Object());
    }
    assert key > 0 : /*m:*//*=m*/new Object();
  }
}
