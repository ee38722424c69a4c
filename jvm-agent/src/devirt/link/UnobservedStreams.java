package devirt.link;

import devirt.wire.Connection;
import java.io.FileDescriptor;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.nio.channels.Pipe;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SocketChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.channels.spi.SelectorProvider;

/**
 * Reads and writes a socket as if it were a pipe. JFR and tracing agents put their own code into {@code SocketChannel},
 * and that code may need a class whose loading is waiting for this very socket.
 */
final class UnobservedStreams implements Connection.Streams {

  @Override
  public ReadableByteChannel input(SocketChannel socket) throws IOException {
    return (Pipe.SourceChannel) open("sun.nio.ch.SourceChannelImpl", socket);
  }

  @Override
  public WritableByteChannel output(SocketChannel socket) throws IOException {
    return (Pipe.SinkChannel) open("sun.nio.ch.SinkChannelImpl", socket);
  }

  /** It shares the socket's descriptor, and is never closed itself. */
  private static SelectableChannel open(String type, SocketChannel socket) throws IOException {
    try {
      Method descriptor = socket.getClass().getMethod("getFD");
      Constructor<?> constructor = Class.forName(type).getDeclaredConstructor(
        SelectorProvider.class,
        FileDescriptor.class
      );
      descriptor.setAccessible(true);
      constructor.setAccessible(true);
      return (
        (SelectableChannel) constructor.newInstance(socket.provider(), descriptor.invoke(socket))
      ).configureBlocking(false);
    } catch (ReflectiveOperationException error) {
      throw new IllegalStateException("this JDK has no " + type + " that the agent can use", error);
    }
  }
}
