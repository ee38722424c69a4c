// In the whole JDK, some bytecode calls every `run` and enqueues every reference. Here only the JVM does.
// flags: --loaded loaded.txt
package upcalls;

import java.lang.ref.*;

public class Upcalls {
  static class Worker extends Thread {
    public void run() { work(); } // expect: includes Worker.work, Helper.work
    void idle() { work(); } // expect: unreached
    void work() {}
  }
  static class Helper extends Worker { void work() {} }

  static class Entry extends WeakReference<Object> {
    Entry(ReferenceQueue<Object> queue) { super(new Object(), queue); }
    void expunge() {}
    void forget() { expunge(); } // expect: unreached
  }
  static class Pinned extends Entry {
    Pinned(ReferenceQueue<Object> queue) { super(queue); }
    void expunge() {}
  }

  static void start() throws Exception {
    new Worker().start();
    new Helper().start();
    ReferenceQueue<Object> queue = new ReferenceQueue<>();
    new Entry(queue);
    new Pinned(queue);
    ((Entry) queue.remove()).expunge(); // expect: expunge: includes Entry.expunge, Pinned.expunge
  }
}
// file: loaded.txt
// java.lang.Object
// java.lang.Runnable
// java.lang.Thread
// java.lang.ref.Reference
// java.lang.ref.ReferenceQueue
// java.lang.ref.WeakReference
// upcalls.Upcalls
// upcalls.Upcalls$Worker
// upcalls.Upcalls$Helper
// upcalls.Upcalls$Entry
// upcalls.Upcalls$Pinned
