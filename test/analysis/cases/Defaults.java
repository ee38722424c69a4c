package defaults;

// JVMS 5.4.3.3 and 5.4.6.
class Defaults {
  interface Top { default void run() {} }
  interface Left extends Top { default void run() {} }
  interface Right extends Top {}
  interface Again extends Left { void run(); }
  interface Renewed extends Again { default void run() {} }

  static class Plain implements Right {}
  static class Diamond implements Right, Left, Top {}
  static class Repeats extends Diamond implements Top {}
  static class Concrete implements Again { public void run() {} }
  static class Revived implements Renewed, Left {}
  static class Base { public void run() {} }
  static class ClassWins extends Base implements Left {}
  abstract static class Partial implements Left {}
  static class Whole extends Partial {}

  static void test(Again again) {
    ((Top) new Plain()).run(); // expect: monomorphic Top.run
    ((Right) new Diamond()).run(); // expect: monomorphic Left.run
    new Repeats().run(); // expect: monomorphic Left.run from hierarchy
    ((Top) new Concrete()).run(); // expect: monomorphic Concrete.run
    ((Left) new Revived()).run(); // expect: monomorphic Renewed.run
    ((Top) new ClassWins()).run(); // expect: monomorphic Base.run
    ((Partial) new Whole()).run(); // expect: monomorphic Left.run from hierarchy
    again.run(); // expect: polymorphic Concrete.run, Renewed.run from hierarchy
  }

  static class Secretive { private void run() {} }
  static class SkipsPrivate extends Secretive implements Top {}
  interface Utility { static void run() {} }
  static class SkipsStatic implements Utility, Top {}

  static void neitherPrivateNorStatic() {
    ((Top) new SkipsPrivate()).run(); // expect: monomorphic Top.run
    ((Top) new SkipsStatic()).run(); // expect: monomorphic Top.run
  }

  interface Described { String toString(); }
  static class Silent implements Described {}

  static void methodsOfObject(Described described) {
    described.toString(); // expect: monomorphic Object.toString from hierarchy
  }
}
