package alt;

import java.io.Serializable;

class AltMetafactory {
  interface Shape { void draw(); }
  static class A implements Shape { public void draw() {} }
  static class B implements Shape { public void draw() {} }

  interface Task { void run(); }
  interface Marker { default Shape mark() { return new A(); } }
  static class Marked implements Marker { public Shape mark() { return new B(); } }

  static void markers() {
    Object task = (Task & Marker) () -> {}; // label: marked
    ((Task) task).run(); // expect: monomorphic @marked
    ((Marker) task).mark(); // expect: monomorphic Marker.mark from regular
  }

  static void serialisable() {
    Object task = (Task & Serializable) () -> {}; // label: stored
    Serializable stored = (Serializable) task; // expect: points-to stored = @stored
  }

  interface General<T> { Object apply(T value); }
  interface Specific { Shape apply(Shape value); }
  interface Both extends General<Shape>, Specific {}

  static Shape swap(Shape value) {
    value.draw(); // expect: monomorphic A.draw from regular
    return new B();
  }

  static void bridges() {
    Both both = AltMetafactory::swap; // label: both
    General<Shape> general = both;
    Object result = general.apply(new A()); // expect: monomorphic AltMetafactory.swap@both
    ((Shape) result).draw(); // expect: monomorphic B.draw
    ((Specific) both).apply(null); // expect: monomorphic @both
  }
}
