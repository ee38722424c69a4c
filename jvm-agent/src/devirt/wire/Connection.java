package devirt.wire;

import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;

/**
 * A socket to the daemon, with the one thread that uses it. Other threads only hand it tasks, and take no lock to do
 * so. An interrupt, or a stack that overflows, can therefore neither close the channel nor tear a frame.
 */
public final class Connection implements Runnable {

  public static final int PROTOCOL_VERSION = 1;
  private static final int BUFFER_BYTES = 1 << 16;
  private static final int MAX_FRAME_BYTES = 1 << 28;

  /** Called on the connection's thread. */
  public interface Listener {
    void event(Message event);

    void closed(String cause);
  }

  /** Called on the connection's thread with each part and then the reply, or with null if the connection ends first. */
  public interface Receiver {
    void receive(Message reply);
  }

  /** How the socket's bytes are read and written. */
  public interface Streams {
    default ReadableByteChannel input(SocketChannel socket) throws IOException {
      return socket;
    }

    default WritableByteChannel output(SocketChannel socket) throws IOException {
      return socket;
    }
  }

  private static final class Task {

    final Runnable work;
    Task next;

    Task(Runnable work) {
      this.work = work;
    }
  }

  private final SocketChannel channel;
  private final ReadableByteChannel source;
  private final WritableByteChannel sink;
  private final Selector selector;
  private final SelectionKey key;
  private final Listener listener;
  private final Thread thread;
  /** Newest first. */
  private final AtomicReference<Task> tasks = new AtomicReference<>();
  private final AtomicReference<String> closedFor = new AtomicReference<>();
  private final Map<Long, Receiver> receivers = new HashMap<>();
  private final ArrayDeque<ByteBuffer> unsent = new ArrayDeque<>();
  private ByteBuffer input = ByteBuffer.allocate(BUFFER_BYTES);
  private long lastId;
  private volatile boolean hasEnded;

  /** Connects. Nothing is read or written before {@link #start}. */
  public Connection(Path socket, String threadName, Listener listener, Streams streams) throws IOException {
    this.listener = listener;
    channel = SocketChannel.open(StandardProtocolFamily.UNIX);
    try {
      // A daemon that accepts nobody must not block the caller.
      channel.configureBlocking(false);
      if (!channel.connect(UnixDomainSocketAddress.of(socket)) && !channel.finishConnect()) {
        throw new IOException("it accepts no connection");
      }
      source = streams.input(channel);
      sink = streams.output(channel);
      selector = Selector.open();
    } catch (IOException | RuntimeException error) {
      channel.close();
      throw error;
    }
    key = channel.register(selector, SelectionKey.OP_READ);
    thread = new Thread(null, this, threadName, 0, false);
    thread.setDaemon(true);
  }

  public void start() {
    thread.start();
  }

  public Thread thread() {
    return thread;
  }

  /** Why it was closed, or null while it is open. */
  public String closedFor() {
    return closedFor.get();
  }

  /** Runs {@code work} on the connection's thread, or on the caller's once that has ended. */
  public void execute(Runnable work) {
    Task task = new Task(work);
    do task.next = tasks.get(); while (!tasks.compareAndSet(task.next, task));
    if (hasEnded) runTasks();
    else selector.wakeup();
  }

  /** Only for a task or a callback. */
  public void send(String method, Message params, Receiver receiver) {
    if (closedFor() != null) {
      receiver.receive(null);
      return;
    }
    long id = ++lastId;
    unsent.add(
      ByteBuffer.wrap(Encoder.frame(new Message().with("id", id).with("method", method).with("params", params)))
    );
    receivers.put(id, receiver);
  }

  /** Only the first cause counts. */
  public void close(String cause) {
    if (closedFor.compareAndSet(null, cause)) selector.wakeup();
  }

  @Override
  public void run() {
    try {
      while (closedFor() == null) {
        runTasks();
        write();
        // An application may interrupt every thread that it can find.
        Thread.interrupted();
        if (selector.select() > 0) read();
        selector.selectedKeys().clear();
      }
    } catch (IOException error) {
      close(error.getMessage() == null ? error.toString() : error.getMessage());
    } catch (Throwable error) {
      close(error.toString());
    }
    end();
  }

  private void runTasks() {
    Task oldest = null;
    for (Task task = tasks.getAndSet(null), next; task != null; task = next) {
      next = task.next;
      task.next = oldest;
      oldest = task;
    }
    for (; oldest != null; oldest = oldest.next) oldest.work.run();
  }

  private void write() throws IOException {
    for (ByteBuffer frame; (frame = unsent.peek()) != null; ) {
      // NIO copies what it is given into direct memory, which the application may have limited.
      int end = frame.capacity();
      sink.write(frame.limit(Math.min(end, frame.position() + BUFFER_BYTES)));
      if (frame.hasRemaining()) break;
      if (frame.position() == end) unsent.remove();
    }
    key.interestOps(unsent.isEmpty() ? SelectionKey.OP_READ : SelectionKey.OP_READ | SelectionKey.OP_WRITE);
  }

  private void read() throws IOException {
    input.limit(Math.min(input.capacity(), input.position() + BUFFER_BYTES));
    if (source.read(input) < 0) throw new IOException("the daemon has ended the connection");
    input.flip();
    int needed = 0;
    while (input.remaining() >= Integer.BYTES) {
      int length = input.getInt(input.position());
      if (length < 0 || length > MAX_FRAME_BYTES) throw new IOException("what listens there is not a devirt daemon");
      needed = Integer.BYTES + length;
      if (input.remaining() < needed) break;
      byte[] payload = new byte[length];
      input.position(input.position() + Integer.BYTES).get(payload);
      deliver(Decoder.message(payload));
    }
    input = needed > input.capacity() ? ByteBuffer.allocate(needed).put(input) : input.compact();
  }

  private void deliver(Message message) {
    long id = message.number("id");
    // An error that belongs to no request says why the daemon is ending the connection.
    if (message.containsKey("error") && id == 0) {
      close(message.message("error").text("message"));
      return;
    }
    if (message.containsKey("event")) {
      listener.event(message);
      return;
    }
    Receiver receiver = message.containsKey("part") ? receivers.get(id) : receivers.remove(id);
    if (receiver != null) receiver.receive(message);
  }

  private void end() {
    try (channel; selector) {
      listener.closed(closedFor());
    } catch (IOException ignored) {
      // Nothing more was to be sent.
    } finally {
      for (Receiver receiver : receivers.values()) receiver.receive(null);
      hasEnded = true;
      runTasks();
    }
  }
}
