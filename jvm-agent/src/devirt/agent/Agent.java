package devirt.agent;

import devirt.audit.Audit;
import devirt.hot.HotMethods;
import devirt.link.Link;
import devirt.link.Loaders;
import devirt.link.Request;
import devirt.wire.Connection;
import devirt.wire.Message;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.net.URL;
import java.nio.file.Files;
import java.security.AccessController;
import java.security.PrivilegedAction;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Starts the parts, and ends them when the JVM or the daemon does. */
public final class Agent implements Runnable, Connection.Listener {

  private static final long RETRY_MILLIS = 5;
  /** A program that ends sooner is spared the start of JFR. */
  private static final long FIRST_PAUSE_MILLIS = 500;
  private static final long PAUSE_MILLIS = 1000;
  /** The JDK loads these only on a rare path, which a link's thread or a waiting one must not be the first to take. */
  private static final String[] RARELY_NEEDED = {
    "java.lang.InterruptedException",
    "java.lang.ArrayIndexOutOfBoundsException",
    "java.lang.Thread$Constants",
    "java.util.ArrayList$SubList$1",
    "java.util.HashMap$TreeNode",
    "java.util.concurrent.ConcurrentHashMap$CounterCell",
    "java.util.concurrent.ConcurrentHashMap$TreeBin",
    "java.util.concurrent.ConcurrentHashMap$TreeNode",
    "java.util.concurrent.ThreadLocalRandom",
  };

  /** The application's own group does not count or list these threads. */
  private static ThreadGroup threads;

  private final String options;
  private final Instrumentation instrumentation;
  private final URL jar;
  private final FileOutputStream errors = new FileOutputStream(FileDescriptor.err);
  private final long startedAt = System.nanoTime();
  private final CountDownLatch started = new CountDownLatch(1);
  private final CountDownLatch ending = new CountDownLatch(1);
  private final CountDownLatch finished = new CountDownLatch(1);
  private volatile Settings settings;
  private volatile Observer observer;
  private volatile Link link;
  private volatile Questions questions;
  private volatile Audit audit;
  private boolean isOver;

  private Agent(String options, Instrumentation instrumentation, URL jar) {
    this.options = options;
    this.instrumentation = instrumentation;
    this.jar = jar;
  }

  /** Returns once the daemon knows every class that is loaded, or the agent has given up. */
  @SuppressWarnings("removal")
  public static void start(String options, Instrumentation instrumentation, URL jar) throws InterruptedException {
    Agent agent = new Agent(options, instrumentation, jar);
    // A security manager that the application installs later must find only the agent's code behind its threads.
    AccessController.doPrivileged(
      new PrivilegedAction<Void>() {
        @Override
        public Void run() {
          ThreadGroup root = Thread.currentThread().getThreadGroup();
          while (root.getParent() != null) root = root.getParent();
          threads = new ThreadGroup(root, "devirt");
          Thread thread = new Thread(threads, agent, "devirt agent");
          thread.setDaemon(true);
          thread.setContextClassLoader(null);
          thread.start();
          return null;
        }
      }
    );
    agent.started.await();
  }

  static boolean isOwnThread() {
    return Thread.currentThread().getThreadGroup() == threads;
  }

  /** A client in this JVM acknowledges its lost guards on such a thread, which therefore cannot wait for holders. */
  static boolean isHoldersThread() {
    return Thread.currentThread().getName().startsWith("devirt client");
  }

  @Override
  public void run() {
    try {
      follow();
    } catch (IOException error) {
      closed(error.getMessage());
    } catch (Throwable error) {
      closed("the agent failed: " + error);
    } finally {
      started.countDown();
      finished.countDown();
    }
  }

  private void follow() throws Exception {
    Internals internals = new Internals(instrumentation);
    Internals.hideFromClassPath(jar);
    settings = new Settings(options);
    internals.connect("socket", settings.socket.toAbsolutePath().toString());
    // Under `run` the daemon is still starting, so all that can be done without it comes first.
    if (!settings.isRun) connect();
    Patches patches = new Patches(internals.definer);
    Census census = new Census(instrumentation, internals);
    observer = new Observer(this, instrumentation, patches, census);
    instrumentation.addTransformer(observer, true);
    List<Definition> loaded = census.take(null);
    patches.install(instrumentation);
    for (String name : RARELY_NEEDED) initialise(name);
    if (settings.isRun) connect();
    if (!link.await(new Request("attach", attachment()))) return;
    if (settings.audits || !settings.isRun) questions = new Questions(this, settings);

    Loaders loaders = new Loaders();
    Reporter reporter = new Reporter(link, questions);
    if (settings.audits) internals.connect("probes", (audit = new Audit(link, loaders, reporter)));
    Definitions definitions = new Definitions(link, loaders, audit);
    Reflection reflection = new Reflection(link);
    // The first use of each path loads classes, which is harmless only as long as nothing waits for them.
    definitions.announce(loaded);
    List<String> unobserved = new ArrayList<>(census.foreign);
    unobserved.addAll(List.of(Internals.BRIDGE, "devirt/agent/Agent"));
    reflection.exposeWhole(unobserved);
    observer.begin(definitions, reflection, audit);
    internals.connect("hooks", observer);
    definitions.announce(census.take(definitions));
    started.countDown();

    HotMethods hot = settings.findsHotMethods ? new HotMethods(instrumentation, reporter) : null;
    for (long pause = FIRST_PAUSE_MILLIS; link.isOpen() && !waitFor(ending, pause); pause = PAUSE_MILLIS) {
      if (hot != null) hot.tick();
      definitions.announce(census.take(definitions));
      if (audit != null) link.post(audit.report(false));
    }
    if (hot != null && link.isOpen()) hot.finish(settings.timeoutMillis);
  }

  private void connect() throws IOException, InterruptedException {
    for (long waited = 0; link == null; waited += RETRY_MILLIS) {
      boolean isStarting = settings.isRun && waited < settings.timeoutMillis && Files.exists(settings.starting);
      try {
        link = new Link(settings.socket, "devirt link", settings.timeoutMillis, this);
      } catch (IOException error) {
        if (!isStarting) throw new IOException("no daemon is listening on " + settings.socket + ": " + error.getMessage());
        Thread.sleep(RETRY_MILLIS);
      }
    }
  }

  private Message attachment() {
    String command = System.getProperty("sun.java.command", "java");
    return new Message()
      .with("pid", ProcessHandle.current().pid())
      .with("name", command.split(" ")[0])
      .with("uptime", TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startedAt))
      .flag("keep", settings.isRun)
      .flag("audit", settings.audits);
  }

  @Override
  public void event(Message event) {
    if (event.text("event").equals("stopped")) closed("the daemon has stopped");
    else if (audit != null) audit.event(event);
  }

  /** Gives up. The daemon revokes the guards when it sees the connection end. */
  @Override
  public void closed(String cause) {
    if (!end()) return;
    if (link != null) link.close(cause);
    if (questions != null) questions.link.close(cause);
    try {
      // The application may have replaced `System.err`, or be holding its lock.
      errors.write(("warning: devirt: " + cause + ". The program goes on without it.\n").getBytes());
    } catch (IOException ignored) {
      // There is nobody to tell.
    }
  }

  /** The shutdown hooks are about to run, and JFR's is one of them. */
  void ending() {
    ending.countDown();
    boolean wasInterrupted = Thread.interrupted();
    waitFor(finished, settings.timeoutMillis);
    if (wasInterrupted) Thread.currentThread().interrupt();
  }

  void ended() {
    link.await(audit != null ? audit.report(true) : new Request("report", new Message().with("exiting", true)));
    if (!end()) return;
    link.closeAndJoin();
    if (questions != null) questions.link.closeAndJoin();
  }

  /** Returns whether this is the first time. */
  private synchronized boolean end() {
    if (observer != null) observer.stop();
    return !isOver && (isOver = true);
  }

  private static boolean waitFor(CountDownLatch latch, long millis) {
    try {
      return latch.await(millis, TimeUnit.MILLISECONDS);
    } catch (InterruptedException interrupt) {
      return false;
    }
  }

  private static void initialise(String name) {
    try {
      Class.forName(name, true, null);
    } catch (ClassNotFoundException otherVersion) {
      // Then nothing can need it.
    }
  }
}
