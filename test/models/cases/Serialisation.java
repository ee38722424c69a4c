package serialisation;

import java.io.*;

public class Serialisation {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  static class Saved implements Serializable {
    Shape written = new Circle();
    transient Shape skipped = new Circle();
    transient Shape restored = new Circle();

    private void readObject(ObjectInputStream in) throws Exception { restored = (Shape) in.readObject(); }

    void use() {
      written.draw(); // expect: draw: includes Circle.draw, Square.draw
      restored.draw(); // expect: draw: includes Circle.draw, Square.draw
      skipped.draw(); // expect: draw: monomorphic Circle.draw from regular
    }
  }

  static class Listed implements Serializable {
    private static final ObjectStreamField[] serialPersistentFields = {new ObjectStreamField("named", Shape.class)};
    transient Shape named = new Circle();
    transient Shape unnamed = new Circle();

    void use() {
      named.draw(); // expect: draw: includes Circle.draw, Square.draw
      unnamed.draw(); // expect: draw: monomorphic Circle.draw from regular
    }
  }

  record Rebuilt(Shape shape) implements Serializable {
    Rebuilt { shape.draw(); } // expect: draw: includes Circle.draw, Square.draw
  }

  record Plain(Shape shape) {
    Plain { shape.draw(); } // expect: draw: monomorphic Circle.draw from regular
  }

  static class Base {
    Base() { prepare(); } // expect: includes Streamed.prepare
    Base(int unused) {}
    void prepare() {}
  }
  static class Streamed extends Base implements Serializable {
    Streamed() { super(0); }
    void prepare() {}
  }

  static class Resolved implements Serializable {
    Object readResolve() { return canonical(); } // expect: includes Resolved.canonical
    Object resolve() { return canonical(); } // expect: unreached
    Object canonical() { return null; }
  }
  static class Interned extends Resolved { Object canonical() { return null; } }

  static void make() {
    new Saved().use();
    new Listed().use();
    new Rebuilt(new Circle());
    new Plain(new Circle());
  }
}
