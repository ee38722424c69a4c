package devirt.hot;

import java.lang.instrument.Instrumentation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Finds the methods that the optimising compiler has compiled, or that JFR's samples keep meeting. */
public final class HotMethods implements Runnable {

  /** Hears of methods in their printed form, and perhaps more than once. */
  public interface Listener {
    void found(List<String> methods);

    boolean isListening();
  }

  static final int OPTIMISING_TIER = 4;
  private static final int MAX_TICKS_BEFORE_START = 6;
  private static final double SPARE_CORES = 0.6;

  private final Listener listener;
  private final CodeCache codeCache;
  /** The JDK's packages, less those of its tools. */
  private final Set<String> library = new HashSet<>();
  private final CountDownLatch recording = new CountDownLatch(1);
  private Thread thread;
  private int ticks;
  private long lookedAt = System.nanoTime();
  private long usedBefore = processorNanos();

  public HotMethods(Instrumentation instrumentation, Listener listener) {
    this.listener = listener;
    codeCache = new CodeCache(instrumentation);
    for (Module module : ModuleLayer.boot().modules()) {
      ClassLoader loader = module.getClassLoader();
      if (loader == null || loader == ClassLoader.getPlatformClassLoader()) library.addAll(module.getPackages());
    }
  }

  /**
   * Is called about once a second. Starting JFR takes a second of processor time, so that waits a little for a core
   * that the application leaves idle. Whenever JFR is not running, the code cache stands in for it.
   */
  public void tick() {
    if (thread != null && thread.isAlive()) return;
    readCodeCache();
    if (thread != null || (!hasSpareCore() && ++ticks < MAX_TICKS_BEFORE_START)) return;
    thread = new Thread(this, "devirt hot methods");
    thread.setDaemon(true);
    thread.start();
  }

  /** JFR hands its events over once a second, so the code cache has to tell what the last of them would have. */
  public void finish(long timeoutMillis) throws InterruptedException {
    readCodeCache();
    // A JFR that is still starting when the JVM ends leaves its files behind.
    if (thread != null) recording.await(timeoutMillis, TimeUnit.MILLISECONDS);
  }

  @Override
  public void run() {
    try {
      if (ModuleLayer.boot().findModule("jdk.jfr").isPresent()) new FlightEvents(this).follow();
    } catch (RuntimeException | LinkageError | InternalError | OutOfMemoryError unavailable) {
      // JFR is turned off, or cannot write its files, or the JVM is ending.
    }
    recording.countDown();
  }

  /** Since the last call. */
  private boolean hasSpareCore() {
    long now = System.nanoTime();
    long used = processorNanos();
    double busyCores = (double) (used - usedBefore) / (now - lookedAt);
    lookedAt = now;
    usedBefore = used;
    return Runtime.getRuntime().availableProcessors() - busyCores >= SPARE_CORES;
  }

  private static long processorNanos() {
    return ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO).toNanos();
  }

  /** JFR has started, and knows nothing of what was compiled before. */
  void started() {
    recording.countDown();
    readCodeCache();
  }

  /** Returns whether anybody wants more. */
  boolean report(List<String> compiled, List<String> sampled) {
    List<String> kept = new ArrayList<>();
    // A compilation does not say for whom. In the JDK's library, it is as likely to be for the agent or for JFR.
    for (String method : compiled) if (isProgram(method) && !library.contains(packageOf(method))) kept.add(method);
    for (String method : sampled) if (isProgram(method)) kept.add(method);
    listener.found(kept);
    return listener.isListening();
  }

  private void readCodeCache() {
    report(codeCache.optimisedMethods(), List.of());
  }

  private static boolean isProgram(String method) {
    if (method.startsWith("devirt.") || method.startsWith("java.lang.DevirtBridge.")) return false;
    // A hidden class has its address in its name.
    return !method.contains("/0x") && !method.contains("+0x") && !method.contains(".0x");
  }

  private static String packageOf(String method) {
    return method.substring(0, Math.max(0, method.lastIndexOf('.', method.lastIndexOf('.') - 1)));
  }
}
