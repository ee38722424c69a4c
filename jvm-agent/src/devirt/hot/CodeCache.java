package devirt.hot;

import java.lang.instrument.Instrumentation;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What {@code jcmd PID Compiler.codelist} prints. The public way to that command starts the platform's MBean server,
 * which an application may want to configure first.
 */
final class CodeCache {

  private static final String PACKAGE = "com.sun.management.internal";

  private final Instrumentation instrumentation;
  private Object commands;
  private Method execute;

  CodeCache(Instrumentation instrumentation) {
    this.instrumentation = instrumentation;
  }

  /** Empty on a JVM that lacks the command. */
  synchronized List<String> optimisedMethods() {
    List<String> methods = new ArrayList<>();
    try {
      if (execute == null) open();
      // The compile id, the tier, the state of the code, the method, and its addresses.
      for (String line : ((String) execute.invoke(commands, "Compiler.codelist")).split("\n")) {
        int tier = line.indexOf(' ') + 1;
        if (!line.startsWith(HotMethods.OPTIMISING_TIER + " ", tier)) continue;
        methods.add(line.substring(line.indexOf(' ', tier + 2) + 1, line.lastIndexOf(" [")));
      }
    } catch (ReflectiveOperationException | RuntimeException | LinkageError unavailable) {
      // JFR's events have to do.
    }
    return methods;
  }

  private void open() throws ReflectiveOperationException {
    Class<?> type = Class.forName(PACKAGE + ".DiagnosticCommandImpl");
    Map<String, Set<Module>> opens = Map.of(PACKAGE, Set.of(CodeCache.class.getModule()));
    instrumentation.redefineModule(type.getModule(), Set.of(), Map.of(), opens, Set.of(), Map.of());
    // These load the native libraries.
    Class.forName("java.lang.management.ManagementFactory");
    Class.forName(PACKAGE + ".PlatformMBeanProviderImpl");
    Method instance = type.getDeclaredMethod("getDiagnosticCommandMBean");
    instance.setAccessible(true);
    commands = instance.invoke(null);
    execute = type.getDeclaredMethod("executeDiagnosticCommand", String.class);
    execute.setAccessible(true);
  }
}
