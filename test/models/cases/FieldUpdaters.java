package fieldupdaters;

import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;

public class FieldUpdaters {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  static final AtomicReferenceFieldUpdater<FieldUpdaters, Shape> UPDATER =
      AtomicReferenceFieldUpdater.newUpdater(FieldUpdaters.class, Shape.class, "updated");

  volatile Shape updated = new Circle();
  volatile Shape spared = new Circle();

  void update() {
    UPDATER.set(this, new Square());
    updated.draw(); // expect: draw: includes Circle.draw, Square.draw
    spared.draw(); // expect: draw: monomorphic Circle.draw from regular
  }
}
