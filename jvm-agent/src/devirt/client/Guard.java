package devirt.client;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The daemon's promise to speak up before an answer stops holding. Equal questions may share one. */
public final class Guard {

  private final long id;
  private final List<Consumer<Loss>> listeners = new ArrayList<>();
  private volatile Loss loss;

  Guard(long id) {
    this.id = id;
  }

  /** Its number in the daemon's events. */
  public long id() {
    return id;
  }

  /** This turns false before the class that breaks the answer can run. */
  public boolean isValid() {
    return loss == null;
  }

  /**
   * Calls {@code listener} once, when the guard ends. The load that broke it waits for the listener, so this is where
   * a JIT deoptimises. Listeners run one at a time on a thread of the client's, and may make requests. If one throws,
   * the client closes. If the guard has ended already, the listener runs at once, on the caller's thread.
   */
  public void onLost(Consumer<Loss> listener) {
    synchronized (listeners) {
      if (loss == null) {
        listeners.add(listener);
        return;
      }
    }
    listener.accept(loss);
  }

  /** Returns the listeners that have yet to hear of it. */
  List<Consumer<Loss>> end(Loss reason) {
    synchronized (listeners) {
      if (loss != null) return List.of();
      loss = reason;
      return new ArrayList<>(listeners);
    }
  }
}
