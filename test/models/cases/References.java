package references;

import java.lang.ref.*;

public class References {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  static class Entry extends WeakReference<Object> {
    final Shape shape = new Circle();
    Entry(Object key, ReferenceQueue<Object> queue) { super(key, queue); }
    void expunge() {}
  }
  static class Pinned extends Entry {
    Pinned() { super(null, null); }
    void expunge() {}
  }

  static void referents() {
    new WeakReference<Shape>(new Square()).get().draw(); // expect: draw: includes Square.draw
  }

  static void queues() throws Exception {
    ReferenceQueue<Object> queue = new ReferenceQueue<>();
    new Entry(new Object(), queue);
    Entry entry = (Entry) queue.remove();
    entry.expunge(); // expect: includes Entry.expunge
    entry.shape.draw(); // expect: draw: monomorphic Circle.draw from regular
  }

  static class Action implements Runnable {
    public void run() { release(); } // expect: includes Action.release
    void never() { release(); } // expect: unreached
    void release() {}
  }
  static class Other extends Action { void release() {} }

  static void cleaners() {
    Cleaner.create().register(new Object(), new Action());
  }
}
