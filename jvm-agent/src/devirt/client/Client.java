package devirt.client;

import devirt.wire.Connection;
import devirt.wire.DefaultSocket;
import devirt.wire.Message;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;

/**
 * A connection to the daemon. Any thread may use it, and each method waits for its reply. An interrupt ends that wait
 * with an {@link InterruptedIOException}, and leaves the connection open. Names are spelt as on the command line.
 *
 * <pre>{@code
 * try (Client client = Client.connect()) {
 *   for (Answer answer : client.calls(Options.DEFAULT, "Cart.total")) {
 *     answer.guard().ifPresent(guard -> guard.onLost(loss -> deoptimise(answer.subject())));
 *   }
 * }
 * }</pre>
 */
public final class Client implements AutoCloseable {

  private final Guards guards = new Guards();
  private final Connection connection;

  private Client(Path socket) throws DevirtException {
    try {
      connection = new Connection(socket, Guards.THREAD_NAME, guards, new Connection.Streams() {});
    } catch (IOException error) {
      throw new DevirtException("unavailable", "no daemon is listening on " + socket + ": " + error.getMessage());
    }
    guards.serve(connection);
    connection.start();
  }

  /** Connects to the daemon that follows this JVM, or else to that of this user and working folder. */
  public static Client connect() throws IOException {
    return connect(DefaultSocket.forClient());
  }

  public static Client connect(Path socket) throws IOException {
    Client client = new Client(socket);
    try {
      Message hello = new Message().with("version", Connection.PROTOCOL_VERSION).with("acknowledge", true);
      client.request("hello", hello, reply -> {});
      return client;
    } catch (IOException error) {
      client.close();
      throw error;
    }
  }

  /** One answer for each virtual call in the methods, or at the sites, that the names match. */
  public List<Answer> calls(Options options, String... names) throws IOException {
    return ask("calls", options.params().with("names", List.of(names)));
  }

  /** One answer for each pair of accesses to one field within a method, where at least one writes. */
  public List<Answer> aliases(Options options, String... names) throws IOException {
    return ask("aliases", options.params().with("names", List.of(names)));
  }

  /** Whether two variables can hold the same object. */
  public Answer alias(Options options, String a, String b) throws IOException {
    return ask("alias", options.params().with("a", a).with("b", b)).get(0);
  }

  /** The objects that a variable can hold, which are in the field {@code objects}. */
  public Answer pointsTo(Options options, String variable) throws IOException {
    return ask("pointsTo", options.params().with("variable", variable)).get(0);
  }

  /**
   * Announces class files, jars or folders, and returns once every holder of a guard that they break has been told. A
   * JVM with the agent needs no such call. It must not be made from a guard's listener, which it would wait for.
   */
  public void load(Path... files) throws IOException {
    List<String> paths = Arrays.stream(files)
      .map(file -> file.toAbsolutePath().toString())
      .toList();
    request("load", new Message().with("files", paths), reply -> {});
  }

  /** Gives up a guard, for every answer that shares it. Its listeners hear {@code released}. */
  public void release(Guard guard) throws IOException {
    Loss released = new Loss("released", null, null);
    if (!guard.isValid()) return;
    // It ends with the reply, because an answer that is on its way may still bring this guard.
    request("release", new Message().with("guards", List.of(guard.id())), reply -> guards.end(guard.id(), released));
  }

  /** Ends the connection, and with it every guard. */
  @Override
  public void close() {
    connection.close("the client was closed");
    try {
      connection.thread().join();
    } catch (InterruptedException interrupt) {
      Thread.currentThread().interrupt();
    }
  }

  private List<Answer> ask(String method, Message params) throws IOException {
    List<Answer> answers = new ArrayList<>();
    request(method, params, reply -> {
      Message result = reply.message("result");
      List<Message> some =
        result == null ? reply.list("part") : params.containsKey("names") ? result.list("answers") : List.of(result);
      for (Message fields : some) answers.add(guards.answer(fields));
    });
    return answers;
  }

  /** {@code take} gets each part and the result, on the connection's thread. */
  private void request(String method, Message params, Consumer<Message> take) throws IOException {
    CompletableFuture<Void> done = new CompletableFuture<>();
    Connection.Receiver receiver = reply -> {
      Message error = reply == null ? null : reply.message("error");
      if (reply == null) {
        done.completeExceptionally(new DevirtException("unavailable", connection.closedFor()));
      } else if (error != null) {
        done.completeExceptionally(new DevirtException(error.text("code"), error.text("message")));
      } else {
        take.accept(reply);
        if (!reply.containsKey("part")) done.complete(null);
      }
    };
    connection.execute(() -> connection.send(method, params, receiver));
    try {
      done.get();
    } catch (ExecutionException failure) {
      DevirtException cause = (DevirtException) failure.getCause();
      throw new DevirtException(cause.code(), cause.getMessage());
    } catch (InterruptedException interrupt) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting for the reply to " + method);
    }
  }
}
