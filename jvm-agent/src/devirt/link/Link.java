package devirt.link;

import devirt.wire.Connection;
import devirt.wire.Message;
import java.io.IOException;
import java.nio.file.Path;

/** A connection that an application's thread can wait for without being changed by it, and never for ever. */
public final class Link {

  private static final long SLICE_MILLIS = 100;
  private static final long NANOS_PER_MILLI = 1_000_000;

  final Connection connection;
  private final Connection.Listener listener;
  private final long timeoutMillis;

  /** The listener may hear {@code closed} twice, and the first time on any thread. */
  public Link(Path socket, String name, long timeoutMillis, Connection.Listener listener) throws IOException {
    this.listener = listener;
    this.timeoutMillis = timeoutMillis;
    connection = new Connection(socket, name, listener, new UnobservedStreams());
    connection.start();
    post(new Request("hello", new Message().with("version", Connection.PROTOCOL_VERSION)));
  }

  public boolean isOpen() {
    return connection.closedFor() == null;
  }

  public void post(Errand errand) {
    errand.link = this;
    connection.execute(errand);
  }

  /** Waits for the errand, and ends the link if that takes too long. Returns whether the link is still open. */
  public boolean await(Errand errand) {
    if (!await(errand, timeoutMillis)) fail("the daemon has not answered for " + timeoutMillis + " ms");
    return isOpen();
  }

  /**
   * Returns false if time ran out. It does not park, which would use up a permit that is meant for the application,
   * and it leaves the thread's interrupt status as it is.
   */
  public boolean await(Errand errand, long millis) {
    post(errand);
    Thread thread = Thread.currentThread();
    if (thread == connection.thread()) return true;
    long left = millis * NANOS_PER_MILLI;
    for (long before = System.nanoTime(), now; !errand.isDone && isOpen(); before = now) {
      if (left <= 0) return false;
      if (thread.isInterrupted()) Thread.yield();
      else sleepOn(errand, thread);
      now = System.nanoTime();
      // The time for which the whole process was suspended is not the daemon's fault.
      left -= Math.min(now - before, 2 * SLICE_MILLIS * NANOS_PER_MILLI);
    }
    return true;
  }

  /** At exit, HotSpot waits 300 ms for any thread that is in native code, as this one is while it listens. */
  public void closeAndJoin() {
    close("the JVM is ending");
    try {
      connection.thread().join(SLICE_MILLIS);
    } catch (InterruptedException interrupt) {
      Thread.currentThread().interrupt();
    }
  }

  public void close(String cause) {
    connection.close(cause);
  }

  void fail(String cause) {
    close(cause);
    listener.closed(cause);
  }

  private static void sleepOn(Errand errand, Thread thread) {
    try {
      synchronized (errand) {
        if (!errand.isDone) errand.wait(SLICE_MILLIS);
      }
    } catch (InterruptedException interrupt) {
      thread.interrupt();
    }
  }
}
