package devirt.agent;

import devirt.link.Loaders;
import devirt.wire.Message;
import java.util.ArrayList;
import java.util.List;

/** Tells the hidden classes that the analysis models where they are made from those that it has to be sent. */
final class HiddenClasses {

  /** In the flags with which a {@code Lookup} defines a class. */
  static final int HIDDEN_FLAG = 2;

  private static final String[] SPUN_FOR_LINKAGE = { "$$StringConcat", "$$TypeSwitch", "$$InjectedInvoker" };

  private HiddenClasses() {}

  /** The classes that implement handles and bootstrap methods. Whatever they touch counts as unknown already. */
  static boolean isMachinery(String className) {
    if (className.startsWith("java.lang.invoke.")) return true;
    for (String suffix : SPUN_FOR_LINKAGE) if (className.contains(suffix)) return true;
    return false;
  }

  /** For a class that this thread is defining. A program can also call the factory itself, for any interface. */
  static boolean isModelled(String className) {
    if (!className.contains("$$Lambda")) return isMachinery(className);
    boolean isInFactory = false;
    for (StackTraceElement frame : new Throwable().getStackTrace()) {
      boolean isFactory = frame.getClassName().equals("java.lang.invoke.LambdaMetafactory");
      if (isInFactory && !isFactory) return frame.getClassName().equals("java.lang.invoke.BootstrapMethodInvoker");
      isInFactory = isFactory;
    }
    return false;
  }

  /** All that can be said of a hidden class that is there already. */
  static Definition withoutBytes(Class<?> type) {
    List<String> interfaces = new ArrayList<>();
    List<String> uses = new ArrayList<>();
    for (Class<?> face : type.getInterfaces()) interfaces.add(Loaders.nameOf(face));
    addSupertypes(type, uses);
    if (type.getNestHost() != type) for (Class<?> mate : type.getNestMembers()) uses.add(Loaders.nameOf(mate));
    Class<?> superclass = type.isInterface() ? Object.class : type.getSuperclass();
    Definition definition = new Definition(type.getModule(), type.getClassLoader(), Loaders.nameOf(type), null);
    definition.isHidden = true;
    definition.shape = new Message()
      .with("superclass", Loaders.nameOf(superclass))
      .with("interfaces", interfaces)
      .with("uses", uses);
    return definition;
  }

  private static void addSupertypes(Class<?> type, List<String> into) {
    if (type == null || type == Object.class) return;
    if (!type.isHidden()) into.add(Loaders.nameOf(type));
    addSupertypes(type.getSuperclass(), into);
    for (Class<?> face : type.getInterfaces()) addSupertypes(face, into);
  }
}
