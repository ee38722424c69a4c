package devirt.agent;

import devirt.audit.Audit;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.Member;
import java.security.ProtectionDomain;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * Where the JVM and the patched JDK call the agent. This runs on the application's threads, at any point, so it takes
 * no lock that another thread needs, and uses no lambda, whose linking would come back here.
 */
final class Observer implements ClassFileTransformer, BiConsumer<String, Object[]> {

  private final Agent agent;
  private final Instrumentation instrumentation;
  private final Patches patches;
  private final Census census;
  private Reflection reflection;
  private Audit audit;
  /** Null until the daemon is there, and again once it is gone. */
  private volatile Definitions definitions;

  Observer(Agent agent, Instrumentation instrumentation, Patches patches, Census census) {
    this.agent = agent;
    this.instrumentation = instrumentation;
    this.patches = patches;
    this.census = census;
  }

  void begin(Definitions announcer, Reflection exposer, Audit auditor) {
    reflection = exposer;
    audit = auditor;
    definitions = announcer;
  }

  void stop() {
    definitions = null;
  }

  @Override
  public byte[] transform(
    Module module,
    ClassLoader loader,
    String name,
    Class<?> old,
    ProtectionDomain domain,
    byte[] bytes
  ) {
    try {
      Definition definition = new Definition(module, loader, name, bytes);
      definition.takesProbes = true;
      // The agent and JFR retransform the JDK only to observe it.
      if (old != null && Agent.isOwnThread()) census.offer(definition);
      else announce(definition);
      return loader == null && old != null ? patches.apply(name, bytes) : definition.probed;
    } catch (StackOverflowError error) {
      // The census will find the class.
      return null;
    } catch (Throwable error) {
      agent.closed("the agent failed on the class " + name + ": " + error);
      return null;
    }
  }

  @Override
  public void accept(String hook, Object[] given) {
    if (definitions == null) return;
    switch (hook) {
      case "reflecting" -> {
        if (given[0] != null) reflection.reflecting((Member) given[0]);
      }
      case "resolved" -> reflection.resolved((Member) given[0], given[1]);
      case "locating" -> {
        if (given[0] != null && given[1] instanceof String name && !name.isEmpty()) reflection.expose(
          (Class<?>) given[0],
          name,
          null
        );
      }
      case "defining" -> {
        if (((Integer) given[4] & HiddenClasses.HIDDEN_FLAG) == 0) return;
        defining((ClassLoader) given[0], (Class<?>) given[1], String.valueOf(given[2]), (byte[]) given[3]);
      }
      case "defined" -> {
        if (audit != null && ((Class<?>) given[0]).isHidden()) audit.learn((Class<?>) given[0], (byte[]) given[1]);
      }
      case "transformed" -> {
        if (given[1] == instrumentation) return;
        Definition definition = new Definition((Module) given[2], (ClassLoader) given[3], null, (byte[]) given[0]);
        if (given[4] == null) definition.replaces = (byte[]) given[5];
        announce(definition);
      }
      case "ending" -> agent.ending();
      case "ended" -> agent.ended();
      default -> throw new IllegalArgumentException(hook);
    }
  }

  private void defining(ClassLoader loader, Class<?> host, String name, byte[] bytes) {
    if (HiddenClasses.isModelled(name.replace('/', '.'))) return;
    Definition definition = new Definition(host.getModule(), loader, null, bytes);
    definition.isHidden = true;
    announce(definition);
    // The factory constructs it through a handle, which is passed over for every lambda.
    if (name.contains("$$Lambda")) reflection.exposeWhole(List.of(name.replace('.', '/')));
  }

  private void announce(Definition definition) {
    Definitions announcer = definitions;
    if (announcer != null) announcer.announce(List.of(definition));
  }
}
