package devirt.audit;

import devirt.bytecode.ClassFile;
import devirt.bytecode.ConstantPool.Reference;
import devirt.link.Loaders;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;

/**
 * Works out which method a receiver selects (JVMS 5.4.6), from the JVM's real classes and independently of the daemon.
 * It reads their methods from their bytes, because reflection would load every class in their descriptors.
 */
final class Selector {

  /** What is kept of a class file. */
  private static final class Methods {

    /** By name and descriptor. */
    final Map<String, Integer> access = new HashMap<>();
    /** For a lambda's class, the methods that it calls, in their printed form. */
    final List<String> called = new ArrayList<>();

    Methods(ClassFile file) {
      for (ClassFile.Method method : file.methods) access.put(method.name + method.descriptor, method.access);
    }
  }

  private final Loaders loaders;
  private final Map<String, Methods> named = new HashMap<>();
  private final Map<Class<?>, Methods> hidden = new WeakHashMap<>();

  Selector(Loaders loaders) {
    this.loaders = loaders;
  }

  void learn(ClassLoader loader, ClassFile file) {
    Methods methods = new Methods(file);
    Methods earlier = named.putIfAbsent(loaders.keyOf(loader, file.name), methods);
    // Another agent may add methods to a class before it is defined.
    if (earlier != null) earlier.access.putAll(methods.access);
  }

  void learn(Class<?> type, ClassFile file) {
    Methods methods = new Methods(file);
    for (Reference method : file.pool.methods())
      methods.called.add(printed(method.owner, method.name + method.descriptor));
    hidden.put(type, methods);
  }

  static String printed(String owner, String selector) {
    return owner.replace('/', '.') + "." + selector;
  }

  boolean knows(Class<?> type) {
    return methodsOf(type) != null;
  }

  /** Whether a lambda's class may be the one that runs this method. It calls a handle where it has no access. */
  boolean mayRun(Class<?> lambda, String method) {
    if (!knows(lambda)) return true;
    for (String called : methodsOf(lambda).called) {
      if (called.equals(method) || called.startsWith("java.lang.invoke.MethodHandle.invoke")) return true;
    }
    return false;
  }

  /** The class whose method runs. Null if the call fails, or runs a method of a receiver whose bytes are unknown. */
  Class<?> select(Class<?> receiver, Reference call) {
    String selector = call.name + call.descriptor;
    if (receiver.isArray()) return Object.class;
    List<Class<?>> chain = new ArrayList<>();
    List<Class<?>> interfaces = new ArrayList<>();
    for (Class<?> type = receiver; type != null; type = type.getSuperclass()) {
      chain.add(type);
      addInterfaces(type, interfaces);
    }
    int resolved = indexOf(call.owner, chain);
    if (resolved < 0) {
      int owner = indexOf(call.owner, interfaces);
      if (owner < 0) return null;
      if (has(interfaces.get(owner), selector, Modifier.PRIVATE)) return interfaces.get(owner);
    }
    while (resolved >= 0 && resolved < chain.size() && accessOf(chain.get(resolved), selector) == null) resolved++;
    Class<?> selected = null;
    if (resolved >= 0 && resolved < chain.size()) selected = lastOverrider(chain, resolved, selector);
    else for (Class<?> type : chain) if (selected == null && isVirtual(type, selector)) selected = type;
    if (selected == null) selected = mostSpecific(interfaces, selector);
    return selected == null || has(selected, selector, Modifier.ABSTRACT) ? null : selected;
  }

  /** JVMS 5.4.5: from the resolved method downwards, since a class in between can open it to other packages. */
  private Class<?> lastOverrider(List<Class<?>> chain, int resolved, String selector) {
    Class<?> home = chain.get(resolved);
    if (has(home, selector, Modifier.PRIVATE)) return home;
    Class<?> selected = home;
    for (int at = resolved - 1; at >= 0; at--) {
      Class<?> type = chain.get(at);
      boolean isOpen = has(selected, selector, Modifier.PUBLIC | Modifier.PROTECTED);
      boolean isAtHome =
        type.getClassLoader() == home.getClassLoader() && type.getPackageName().equals(home.getPackageName());
      if (isVirtual(type, selector) && (isOpen || isAtHome)) selected = type;
    }
    return selected;
  }

  /** JVMS 5.4.3.3. */
  private Class<?> mostSpecific(List<Class<?>> interfaces, String selector) {
    for (Class<?> face : interfaces) {
      boolean isChosen = isVirtual(face, selector) && !has(face, selector, Modifier.ABSTRACT);
      for (Class<?> other : interfaces)
        isChosen &= other == face || !face.isAssignableFrom(other) || !isVirtual(other, selector);
      if (isChosen) return face;
    }
    return null;
  }

  private static void addInterfaces(Class<?> type, List<Class<?>> into) {
    for (Class<?> face : type.getInterfaces()) {
      if (into.contains(face)) continue;
      into.add(face);
      addInterfaces(face, into);
    }
  }

  /** A plug-in's class can extend a class of its own name, and the one that others can name is the upper. */
  private static int indexOf(String name, List<Class<?>> types) {
    int at = types.size() - 1;
    while (at >= 0 && !Loaders.nameOf(types.get(at)).equals(name)) at--;
    return at;
  }

  private boolean isVirtual(Class<?> type, String selector) {
    return accessOf(type, selector) != null && !has(type, selector, Modifier.PRIVATE | Modifier.STATIC);
  }

  private boolean has(Class<?> type, String selector, int anyOf) {
    Integer access = accessOf(type, selector);
    return access != null && (access & anyOf) != 0;
  }

  private Integer accessOf(Class<?> type, String selector) {
    Methods methods = methodsOf(type);
    return methods == null ? null : methods.access.get(selector);
  }

  private Methods methodsOf(Class<?> type) {
    return type.isHidden() ? hidden.get(type) : named.get(loaders.keyOf(type.getClassLoader(), Loaders.nameOf(type)));
  }
}
