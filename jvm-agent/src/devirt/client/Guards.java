package devirt.client;

import devirt.wire.Connection;
import devirt.wire.Message;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;

/** The guards of one connection. Only its thread uses this, so each answer is known before its loss. */
final class Guards implements Connection.Listener {

  /** The agent does not make threads of this name wait for holders, since they may be the holder. */
  static final String THREAD_NAME = "devirt client";

  private final Map<Long, Guard> held = new HashMap<>();
  private final ExecutorService listeners = Executors.newSingleThreadExecutor(Guards::listenerThread);
  private Connection connection;

  void serve(Connection opened) {
    connection = opened;
  }

  Answer answer(Message fields) {
    return new Answer(
      fields,
      fields.containsKey("guard") ? held.computeIfAbsent(fields.number("guard"), Guard::new) : null
    );
  }

  void end(long id, Loss loss) {
    Guard guard = held.remove(id);
    if (guard == null) return;
    for (Consumer<Loss> listener : guard.end(loss)) listeners.execute(() -> tell(listener, loss));
  }

  @Override
  public void event(Message event) {
    switch (event.text("event")) {
      case "invalidated" -> end(
        event.number("guard"),
        new Loss(event.text("rule"), event.text("cause"), event.text("via"))
      );
      case "evicted" -> end(
        event.number("guard"),
        new Loss((String) event.getOrDefault("reason", "evicted"), null, null)
      );
      case "settled" -> {
        Message params = new Message().with("revision", event.number("revision"));
        Runnable acknowledge = () -> connection.send("acknowledge", params, reply -> {});
        listeners.execute(() -> connection.execute(acknowledge));
      }
      default -> {
      }
    }
  }

  @Override
  public void closed(String cause) {
    for (Long id : held.keySet().toArray(new Long[0])) end(id, new Loss("disconnected", null, null));
    listeners.shutdown();
  }

  private void tell(Consumer<Loss> listener, Loss loss) {
    try {
      listener.accept(loss);
    } catch (RuntimeException | Error error) {
      // A client that could not deoptimise must not keep its guards.
      connection.close("a guard's listener threw " + error);
      throw error;
    }
  }

  private static Thread listenerThread(Runnable work) {
    Thread thread = new Thread(work, THREAD_NAME + " listeners");
    thread.setDaemon(true);
    return thread;
  }
}
