package devirt.agent;

import devirt.link.Loaders;
import java.io.IOException;
import java.io.InputStream;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;

/**
 * Finds the loaded classes that the transformer has not seen: those from before the agent, and any that the JVM kept
 * from it because the loading thread was out of stack or memory. Only one thread uses it.
 */
final class Census {

  /** The application's classes among those found, such as another agent's. */
  final List<String> foreign = new ArrayList<>();
  private final Instrumentation instrumentation;
  private final Internals internals;
  private final Map<Class<?>, Boolean> seen = new WeakHashMap<>();
  private final Thread thread = Thread.currentThread();
  private List<Definition> captured;

  Census(Instrumentation instrumentation, Internals internals) {
    this.instrumentation = instrumentation;
    this.internals = internals;
  }

  /** {@code known} is null while nothing has been announced. */
  List<Definition> take(Definitions known) throws IOException, UnmodifiableClassException {
    List<Class<?>> fresh = new ArrayList<>();
    for (Class<?> type : instrumentation.getAllLoadedClasses()) {
      if (type.isArray() || seen.put(type, true) != null || (known != null && known.has(type))) continue;
      if (type.isHidden() && (Loaders.isLambda(type) || HiddenClasses.isMachinery(type.getName()))) continue;
      fresh.add(type);
      if (!type.isHidden() && !isOwn(type) && !Loaders.isJdk(type.getModule())) foreign.add(Loaders.nameOf(type));
    }
    List<Definition> found = new ArrayList<>();
    List<Class<?>> unread = new ArrayList<>();
    for (Class<?> type : fresh) {
      byte[] bytes = type.isHidden() ? null : read(type);
      if (bytes != null) found.add(
        new Definition(type.getModule(), type.getClassLoader(), Loaders.nameOf(type), bytes)
      );
      else if (instrumentation.isModifiableClass(type)) unread.add(type);
      else found.add(HiddenClasses.withoutBytes(type));
    }
    captured = found;
    try {
      retransform(unread);
    } finally {
      captured = null;
    }
    for (Definition definition : found) definition.hash();
    return found;
  }

  /** Takes the bytes that the JVM shows because {@link #take} asked for them. */
  void offer(Definition definition) {
    if (Thread.currentThread() == thread && captured != null) captured.add(definition);
  }

  /** A class that cannot be linked fails the whole request, and has run no code. */
  private void retransform(List<Class<?>> types) throws UnmodifiableClassException {
    try {
      if (!types.isEmpty()) instrumentation.retransformClasses(types.toArray(new Class<?>[0]));
    } catch (LinkageError | InternalError unlinkable) {
      if (types.size() == 1) return;
      retransform(types.subList(0, types.size() / 2));
      retransform(types.subList(types.size() / 2, types.size()));
    }
  }

  /**
   * Reading the file is many times quicker than asking the JVM for the bytes. It is right only for the JDK's own
   * classes, and only as long as no other agent can have changed them.
   */
  private byte[] read(Class<?> type) throws IOException {
    if (type == internals.bridge) return internals.bridgeBytes;
    String file = Loaders.nameOf(type) + ".class";
    if (isOwn(type)) return bytesIn(Census.class.getClassLoader().getResourceAsStream(file));
    boolean isAsFiled = foreign.isEmpty() && Loaders.isJdk(type.getModule());
    return isAsFiled || !instrumentation.isModifiableClass(type)
      ? bytesIn(type.getModule().getResourceAsStream(file))
      : null;
  }

  private static boolean isOwn(Class<?> type) {
    return type.getClassLoader() == Census.class.getClassLoader() || type.getName().startsWith("devirt.boot.");
  }

  private static byte[] bytesIn(InputStream stream) throws IOException {
    try (stream) {
      return stream == null ? null : stream.readAllBytes();
    }
  }
}
