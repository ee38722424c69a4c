package constructors;

import java.io.ObjectInputStream;
import java.io.Serializable;

class Constructors {
  interface Shape {
    void draw();
  }

  static class Circle implements Shape {
    public void draw() {}
  }

  static class Square implements Shape {
    public void draw() {}
  }

  static class Frame implements Serializable {
    Shape shape;

    Frame(Shape shape) {
      this.shape = shape;
    }

    Frame() {
      this(new Square());
    }
  }

  static class Oval extends Frame {
    Oval() {
      super(new Circle());
    }
  }

  static native void give(Object object);

  static void test(ObjectInputStream in) throws Exception {
    Frame oval = new Oval();
    Frame plain = new Frame();
    // No constructor runs on it again, and no stream fills it in.
    give(oval);
    oval.shape.draw(); // expect: monomorphic Circle.draw from context
    plain.shape.draw(); // expect: monomorphic Square.draw from context
  }

  static void streamed(java.io.InputStream bytes) throws Exception {
    Oval read = (Oval) new ObjectInputStream(bytes).readObject();
    read.shape.draw(); // expect: includes Square.draw
  }

  static class Easel {
    Shape shape;

    void restock() {
      shape = new Square();
    }
  }

  static class Replacing extends Easel {
    void restock() {
      shape = new Circle();
    }
  }

  static class Extending extends Easel {
    void restock() {
      shape = new Circle();
      super.restock();
    }
  }

  static void overridden() {
    Easel replacing = new Replacing();
    Easel extending = new Extending();
    replacing.restock();
    extending.restock();
    give(replacing);
    give(extending);
    replacing.shape.draw(); // expect: monomorphic Circle.draw
    extending.shape.draw(); // expect: includes Square.draw
  }
}
