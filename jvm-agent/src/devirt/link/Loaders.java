package devirt.link;

import java.util.Map;
import java.util.WeakHashMap;

/** Numbers the class loaders, without keeping one alive or running any of its code. Only for the agent's threads. */
public final class Loaders {

  /** The JVM's own three, which never define one name twice. */
  public static final int BUILT_IN = 0;

  private final ClassLoader platform = ClassLoader.getPlatformClassLoader();
  /** A loader can override {@code hashCode}, and its unnamed module cannot. */
  private final Map<Module, Integer> numbers = new WeakHashMap<>();
  private int last = BUILT_IN;

  public synchronized int numberOf(ClassLoader loader) {
    if (loader == null || loader.getClass().getSuperclass() == platform.getClass().getSuperclass()) return BUILT_IN;
    Integer number = numbers.get(loader.getUnnamedModule());
    if (number == null) numbers.put(loader.getUnnamedModule(), (number = ++last));
    return number;
  }

  /** Identifies a class by its loader and its internal name. */
  public String keyOf(ClassLoader loader, String name) {
    return numberOf(loader) + ";" + name;
  }

  /** The JDK's tools, such as javac, count as applications. The accessors that reflection generates do not. */
  public boolean isApplication(ClassLoader loader) {
    if (loader == null || loader == platform || loader == Loaders.class.getClassLoader()) return false;
    return !loader.getClass().getName().equals("jdk.internal.reflect.DelegatingClassLoader");
  }

  public static boolean isJdk(Module module) {
    if (module == null || module.getLayer() != ModuleLayer.boot()) return false;
    return module.getName().startsWith("java.") || module.getName().startsWith("jdk.");
  }

  /** The internal name in a class's bytes. A hidden class has a suffix besides. */
  public static String nameOf(Class<?> type) {
    String name = type.getName();
    return (type.isHidden() ? name.substring(0, name.lastIndexOf('/')) : name).replace('.', '/');
  }

  public static boolean isLambda(Class<?> type) {
    return type.isHidden() && type.getName().contains("$$Lambda");
  }
}
