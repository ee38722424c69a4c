package devirt.hot;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import jdk.jfr.Recording;
import jdk.jfr.consumer.EventStream;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordedMethod;
import jdk.jfr.consumer.RecordedStackTrace;
import jdk.jfr.consumer.RecordedThread;

/** JFR's stream of compilations and samples. It is the only class that needs the module {@code jdk.jfr}. */
final class FlightEvents {

  private static final String COMPILATION = "jdk.Compilation";
  private static final String SAMPLE = "jdk.ExecutionSample";
  private static final Duration SAMPLE_PERIOD = Duration.ofMillis(20);
  private static final int HOT_SAMPLES = 2;

  private final HotMethods hot;
  private final Map<String, Integer> samples = new HashMap<>();
  private final List<String> compiled = new ArrayList<>();
  private final List<String> sampled = new ArrayList<>();
  private final String ownGroup = Thread.currentThread().getThreadGroup().getName();

  FlightEvents(HotMethods hot) {
    this.hot = hot;
  }

  /** Returns when nobody listens any longer, or the JVM ends. */
  void follow() {
    Recording recording = new Recording();
    recording.setName("devirt");
    recording.setMaxAge(Duration.ofMinutes(1));
    recording.enable(COMPILATION).withoutThreshold();
    recording.enable(SAMPLE).withPeriod(SAMPLE_PERIOD);
    recording.start();
    hot.started();
    try (recording; EventStream stream = EventStream.openRepository()) {
      stream.setStartTime(recording.getStartTime());
      stream.setOrdered(false);
      stream.onEvent(COMPILATION, this::compiled);
      stream.onEvent(SAMPLE, this::sampled);
      // By default it would print a stack trace among the application's output.
      stream.onError(error -> {});
      stream.onFlush(() -> flush(stream));
      stream.start();
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
  }

  private void compiled(RecordedEvent event) {
    if (event.getInt("compileLevel") == HotMethods.OPTIMISING_TIER) compiled.add(nameOf(event.getValue("method")));
  }

  private void sampled(RecordedEvent event) {
    RecordedStackTrace stack = event.getStackTrace();
    if (stack == null || stack.getFrames().isEmpty()) return;
    RecordedThread thread = event.getThread("sampledThread");
    if (thread != null && thread.getThreadGroup() != null && ownGroup.equals(thread.getThreadGroup().getName())) return;
    String method = nameOf(stack.getFrames().get(0).getMethod());
    if (samples.merge(method, 1, Integer::sum) == HOT_SAMPLES) sampled.add(method);
  }

  private void flush(EventStream stream) {
    if (!hot.report(compiled, sampled)) stream.close();
    compiled.clear();
    sampled.clear();
  }

  private static String nameOf(RecordedMethod method) {
    return method.getType().getName() + "." + method.getName() + method.getDescriptor();
  }
}
