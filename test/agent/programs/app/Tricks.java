package app;

import static app.Shapes.computed;
import static app.Shapes.heat;

import java.lang.invoke.LambdaMetafactory;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;
import sun.misc.Unsafe;

/** Brings a new receiver to a hot call in each way that no class file shows. Its output must not depend on the agent. */
public class Tricks {

  interface ByLookup {
    String name();
  }

  interface ByHiddenClass {
    String name();
  }

  public interface ByProxy {
    String name();
  }

  public interface ByFactory {
    String name();
  }

  public interface ByHandle {
    String name();
  }

  public static class Base {

    String step() {
      return "base";
    }
  }

  static String use(ByLookup it) {
    return it.name();
  }

  static String use(ByHiddenClass it) {
    return it.name();
  }

  static String use(ByProxy it) {
    return it.name();
  }

  static String use(ByFactory it) {
    return it.name();
  }

  static String use(ByHandle it) {
    return it.name();
  }

  static String use(Base it) {
    return it.step();
  }

  static String use(Shape it) {
    return it.name();
  }

  static String made() {
    return "made";
  }

  static Unsafe unsafe() throws Exception {
    Field field = Unsafe.class.getDeclaredField("theUnsafe");
    field.setAccessible(true);
    return (Unsafe) field.get(null);
  }

  static void reflection() throws Throwable {
    Shapes shapes = new Shapes();
    Shape square = new Shapes.Square();
    Class<Shapes> type = computed(Shapes.class);
    MethodHandles.Lookup lookup = MethodHandles.lookup();
    heat(() -> shapes.fields().concat(Shapes.called(new Shapes.Circle())).concat(Shapes.handled(new Shapes.Circle())));
    type.getDeclaredField(computed("a")).set(shapes, square);
    lookup.findVarHandle(type, computed("b"), Shape.class).set(shapes, square);
    lookup.unreflectSetter(type.getDeclaredField(computed("c"))).invoke(shapes, square);
    unsafe().putObject(shapes, unsafe().objectFieldOffset(type.getDeclaredField(computed("d"))), square);
    System.out.println(shapes.fields());
    System.out.println(type.getDeclaredConstructor(Shape.class).newInstance(square).fields());
    System.out.println(type.getDeclaredMethod(computed("called"), Shape.class).invoke(null, square));
    System.out.println(
      lookup.findStatic(type, computed("handled"), MethodType.methodType(String.class, Shape.class)).invoke(square)
    );
  }

  static Object generated(String how, Class<?> face) throws Throwable {
    MethodHandles.Lookup lookup = MethodHandles.lookup();
    MethodHandle made = lookup.findStatic(Tricks.class, "made", MethodType.methodType(String.class));
    return switch (how) {
      case "lookup" -> lookup.defineClass(PluginLoader.bytesOf("app.Defined")).getDeclaredConstructor().newInstance();
      case "hidden" -> lookup
        .defineHiddenClass(PluginLoader.bytesOf("app.Unnamed"), true)
        .lookupClass()
        .getDeclaredConstructor()
        .newInstance();
      case "proxy" -> Proxy.newProxyInstance(
        Tricks.class.getClassLoader(),
        new Class<?>[] { face },
        (proxy, method, args) -> "proxy"
      );
      case "handle" -> MethodHandleProxies.asInterfaceInstance(face, made);
      default -> LambdaMetafactory.metafactory(
        lookup,
        "name",
        MethodType.methodType(face),
        made.type(),
        made,
        made.type()
      )
        .getTarget()
        .invoke();
    };
  }

  static void generation() throws Throwable {
    heat(() ->
      use((ByLookup) () -> "")
        .concat(use((ByHiddenClass) () -> ""))
        .concat(use((ByProxy) () -> ""))
    );
    heat(() ->
      use((ByFactory) () -> "")
        .concat(use((ByHandle) () -> ""))
        .concat(use(new Base()))
    );
    Class<?>[] faces = computed(List.of(ByProxy.class, ByFactory.class, ByHandle.class)).toArray(new Class<?>[0]);
    System.out.println(use((ByLookup) generated("lookup", null)));
    System.out.println(use((ByHiddenClass) generated("hidden", null)));
    System.out.println(use((ByProxy) generated("proxy", faces[0])));
    System.out.println(use((ByFactory) generated("factory", faces[1])));
    System.out.println(use((ByHandle) generated("handle", faces[2])));
    System.out.println(use((Base) new PluginLoader().make("app.Stranger")));
  }

  static void threads() throws Exception {
    heat(() -> use(new Shapes.Circle()));
    Thread.currentThread().interrupt();
    LockSupport.unpark(Thread.currentThread());
    Object loaded = new Object() {};
    System.out.println(loaded.getClass().getName() + " " + Thread.interrupted());
    LockSupport.park();
    ExecutorService pool =
      Runtime.version().feature() < 21
        ? Executors.newFixedThreadPool(8)
        : (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    List<java.util.concurrent.Callable<String>> tasks = Collections.nCopies(40, () ->
      use((Shape) new PluginLoader().make("plugin.Plain"))
    );
    List<String> names = new ArrayList<>();
    for (var result : pool.invokeAll(tasks)) names.add(result.get());
    pool.shutdown();
    System.out.println(names.stream().distinct().toList() + " " + new Thread().getName());
  }

  static void surroundings() throws Exception {
    System.out.println(
      Thread.activeCount() + " " + Collections.list(ClassLoader.getSystemResources("META-INF/MANIFEST.MF"))
    );
    System.out.println(ClassLoader.getSystemResource("devirt/boot/Premain.class"));
    System.out.println(String.class.getDeclaredField("value").trySetAccessible());
    try {
      new StringBuilder().append(new Shapes((Shape) null).e.name().substring(1, 2));
    } catch (NullPointerException expected) {
      System.out.println(expected.getMessage() + " " + expected.getStackTrace()[0]);
    }
    try {
      MethodHandles.lookup().defineClass(java.util.Arrays.copyOf(PluginLoader.bytesOf("app.Defined"), 60));
    } catch (ClassFormatError expected) {
      System.out.println(expected.getClass());
    }
  }

  public static void main(String[] args) throws Throwable {
    surroundings();
    reflection();
    generation();
    threads();
  }
}
