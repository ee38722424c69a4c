package devirt.agent;

import devirt.bytecode.ClassFile;
import devirt.wire.DefaultSocket;
import java.io.File;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.net.URISyntaxException;
import java.net.URL;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The agent's uses of the JDK's internals. They are opened to the agent's loader, and never to the application. */
final class Internals {

  static final String BRIDGE = DefaultSocket.BRIDGE.replace('.', '/');

  final byte[] bridgeBytes;
  final Class<?> bridge;
  /** The class through which every {@code Lookup} defines classes. */
  final Class<?> definer;

  Internals(Instrumentation instrumentation) throws IOException, ReflectiveOperationException {
    Map<String, Set<Module>> opens = new HashMap<>();
    for (String name : List.of("java.lang", "jdk.internal.access", "jdk.internal.loader", "sun.nio.ch")) {
      opens.put(name, Set.of(Internals.class.getModule()));
    }
    instrumentation.redefineModule(Object.class.getModule(), Set.of(), Map.of(), opens, Set.of(), Map.of());
    byte[] source = Internals.class.getClassLoader().getResourceAsStream("devirt/agent/Bridge.class").readAllBytes();
    bridgeBytes = new ClassFile(source).renamed(BRIDGE);
    try {
      bridge = MethodHandles.privateLookupIn(Object.class, MethodHandles.lookup()).defineClass(bridgeBytes);
    } catch (LinkageError duplicate) {
      throw new IOException("the agent is given twice, and the first one stays in use");
    }
    definer = Class.forName("jdk.internal.access.SharedSecrets").getMethod("getJavaLangAccess").invoke(null).getClass();
  }

  void connect(String field, Object value) throws ReflectiveOperationException {
    opened(bridge, field).set(null, value);
  }

  /** The JVM appends an agent's jar to the class path, where a search for manifests would find one too many. */
  static void hideFromClassPath(URL jar) {
    try {
      if (System.getProperty("java.class.path", "").contains(new File(jar.toURI()).getName())) return;
      Class<?> builtIn = Class.forName("jdk.internal.loader.BuiltinClassLoader");
      Object classPath = opened(builtIn, "ucp").get(ClassLoader.getSystemClassLoader());
      synchronized (classPath) {
        for (String list : List.of("path", "loaders")) {
          List<?> entries = (List<?>) opened(classPath.getClass(), list).get(classPath);
          for (Iterator<?> each = entries.iterator(); each.hasNext(); ) {
            Object entry = each.next();
            boolean isJar = entry.getClass().getName().endsWith("$JarLoader");
            Object url = isJar ? opened(entry.getClass(), "csu").get(entry) : entry;
            if (url.toString().equals(jar.toString())) each.remove();
          }
        }
      }
    } catch (ReflectiveOperationException | URISyntaxException | RuntimeException unknownLoader) {
      // The jar stays in sight, as that of any other agent does.
    }
  }

  private static Field opened(Class<?> owner, String name) throws NoSuchFieldException {
    Field field = owner.getDeclaredField(name);
    field.setAccessible(true);
    return field;
  }
}
