package cases;

/** Lambdas, inner and anonymous classes, and initialisers. Before Java 11 they reach private members through accessors. */
class Nested {
  interface Maker { Object make(); }
  interface Passer { Object pass(Object given); }

  private Object secret = /*secret:*/new Object();
  private static Object hidden;
  private int uses;
  private final Maker early = () -> /*=secret*/secret;
  static { hidden = /*hidden:*//*=hidden*/new Object(); }

  Nested() {}
  Nested(int other) {}
  Nested(long delegating) { this(); }

  private Object reveal() { return secret; }

  class Inner {
    Object own = /*=outer*/Nested.this./*=secret*/secret;
    Object look() { uses++; uses += 2; return uses > 0 ? /*=secret*/secret : uses < 0 ? /*=hidden*/hidden : /*=secret*/reveal(); }
    Object outer() { return Nested./*=outer*/this; }
    Object self() { return /*=inner*/this; }
  }

  enum Kind {
    /*plain:*//*=plain*/PLAIN(/*p:*/new Object()),
    /*fancy:*/FANCY(/*q:*/new Object()) { @Override Object self() { return /*=fancy*/FANCY; } };

    final Object label;
    Kind(Object label) { this.label = /*=p,q*/label; }
    Object self() { return /*=plain*/PLAIN; }
  }

  static void run() {
    Inner inner = /*outer:*/new Nested()./*inner:*//*=inner*/new Inner();
    inner.look(); inner.outer(); inner.self(); Kind.FANCY.self();
    new Nested(1).early.make();
    Object held = /*held:*/new Object();
    Maker first = /*first:*//*=first*/() -> /*a:*//*=a*/new Object(), second = /*second:*//*=second*/() -> /*=held*/held;
    Passer outer = /*=b*/given -> { Maker deep = () -> /*=b*/given; return deep./*=b*/make(); };
    outer.pass(/*b:*/new Object());
    first./*=a*/make(); second./*=held*/make();
    Maker made = /*reference:*/Object/*=reference*/::new;
    Maker x = /*x:*/new Maker() { public Object make() { return /*=x*/this; } }, y = new Maker() { public Object make() { return /*=held*/held; } };
    x.make(); y.make();
    class Local { Object kept = /*=held*/held; Object get() { return /*=held*/kept; } }
    new Local().get();
  }
}
