package devirt.boot;

import java.io.File;
import java.lang.instrument.Instrumentation;
import java.net.URL;

/** The agent's entry. All else runs in a loader of its own, which alone is given access to the JDK's internals. */
public final class Premain {

  private Premain() {}

  /** Anything that this threw would stop the JVM. */
  public static void premain(String options, Instrumentation instrumentation) {
    try {
      URL jar = Premain.class.getProtectionDomain().getCodeSource().getLocation();
      Class.forName("devirt.agent.Agent", true, new AgentLoader(new File(jar.toURI())))
        .getMethod("start", String.class, Instrumentation.class, URL.class)
        .invoke(null, options, instrumentation, jar);
    } catch (Throwable error) {
      System.err.println("warning: devirt: the agent cannot start: " + error + ". The program goes on without it.");
    }
  }
}
