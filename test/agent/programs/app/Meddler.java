package app;

import java.lang.instrument.ClassDefinition;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.invoke.MethodHandles;
import java.nio.charset.StandardCharsets;
import java.security.ProtectionDomain;

/** Another agent, and its program. It turns the classes' uses of {@code Circle} into uses of {@code Square}. */
public class Meddler implements ClassFileTransformer {

  interface Secret {
    String name();
  }

  static class AtLoad {

    static Shape make() {
      return new Shapes.Circle();
    }
  }

  static class Redefined {

    static Shape make() {
      return new Shapes.Circle();
    }
  }

  static Instrumentation instrumentation;
  static Object early;

  public static void premain(String options, Instrumentation given) throws Exception {
    instrumentation = given;
    given.addTransformer(new Meddler(), true);
    early = MethodHandles.lookup()
      .defineHiddenClass(PluginLoader.bytesOf("app.Early"), true)
      .lookupClass()
      .getDeclaredConstructor()
      .newInstance();
  }

  static byte[] squared(byte[] bytes) {
    return new String(bytes, StandardCharsets.ISO_8859_1)
      .replace("Circle", "Square")
      .getBytes(StandardCharsets.ISO_8859_1);
  }

  @Override
  public byte[] transform(ClassLoader loader, String name, Class<?> old, ProtectionDomain domain, byte[] bytes) {
    return "app/Meddler$AtLoad".equals(name) ? squared(bytes) : null;
  }

  static String atLoad() {
    return AtLoad.make().name();
  }

  static String redefined() {
    return Redefined.make().name();
  }

  static String secret(Secret it) {
    return it.name();
  }

  public static void main(String[] args) throws Exception {
    Shapes.heat(() ->
      atLoad()
        .concat(redefined())
        .concat(secret(() -> ""))
        .concat(secret((Secret) early))
    );
    byte[] bytes = Meddler.class.getResourceAsStream("Meddler$Redefined.class").readAllBytes();
    instrumentation.redefineClasses(new ClassDefinition(Redefined.class, squared(bytes)));
    System.out.println(atLoad() + " " + redefined() + " " + secret((Secret) early));
  }
}
