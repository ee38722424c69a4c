package devirt.audit;

import devirt.bytecode.ClassFile;
import devirt.link.Errand;
import devirt.link.Link;
import devirt.link.Loaders;
import devirt.wire.Message;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ObjIntConsumer;

/**
 * Holds the answers against the receivers that arrive. Answers and their losses come over the link that announces the
 * classes, so a guard is gone from here before the class that breaks it can run. The state belongs to that thread.
 */
public final class Audit implements ObjIntConsumer<Object> {

  /** Is called on the application's thread, when a method has made so many virtual calls that it counts as hot. */
  public interface Listener {
    void heated(String method);
  }

  /** As many as the invocations after which HotSpot first compiles a method. */
  private static final int HOT_CALLS = 200;

  private final Link link;
  private final Listener listener;
  private final Selector selector;
  private final Probes probes = new Probes();
  private final Set<Long> audited = new HashSet<>();
  private final Set<Long> wrong = new HashSet<>();

  public Audit(Link link, Loaders loaders, Listener listener) {
    this.link = link;
    this.listener = listener;
    selector = new Selector(loaders);
  }

  /** A probe has been passed. */
  @Override
  public void accept(Object receiver, int number) {
    Probes.Probe probe = probes.at(number);
    if (probe.method.calls < HOT_CALLS && ++probe.method.calls >= HOT_CALLS) listener.heated(probe.method.name);
    Claims claims = probe.site.claims;
    if (claims != null && receiver != null && claims.add(receiver.getClass())) link.post(
      new Check(probe, claims, receiver.getClass())
    );
  }

  public byte[] probe(ClassFile file) {
    return probes.insertInto(file);
  }

  public void learn(ClassLoader loader, ClassFile file) {
    selector.learn(loader, file);
  }

  /** For any thread. */
  public void learn(Class<?> hidden, byte[] bytes) {
    link.post(
      new Errand() {
        @Override
        protected void start() {
          selector.learn(hidden, new ClassFile(bytes));
        }
      }
    );
  }

  public void event(Message event) {
    Message held = event.message("answer");
    String name = (held != null ? held : event).text("site");
    Probes.Site site = name == null ? null : probes.site(name);
    if (site == null) return;
    List<Message> answers = new ArrayList<>();
    if (held != null) answers.add(held);
    if (site.claims != null) {
      for (Message answer : site.claims.answers)
        if (answer.number("guard") != event.number("guard")) answers.add(answer);
    }
    site.claims = answers.isEmpty() ? null : new Claims(answers);
  }

  /** It counts the checks that were posted before it. */
  public Errand report(boolean isExiting) {
    return new Errand() {
      @Override
      protected void start() {
        send("report", new Message().with("audited", audited.size()).flag("exiting", isExiting));
      }
    };
  }

  private final class Check extends Errand {

    private final Probes.Probe probe;
    private final Claims claims;
    private final Class<?> receiver;

    Check(Probes.Probe probe, Claims claims, Class<?> receiver) {
      this.probe = probe;
      this.claims = claims;
      this.receiver = receiver;
    }

    @Override
    protected void start() {
      Class<?> owner = selector.select(receiver, probe.call);
      boolean isUnseen = !receiver.isArray() && !selector.knows(receiver);
      // The call throws instead of running anything.
      if (owner == null && !isUnseen) return;
      String actual = Selector.printed(
        Loaders.nameOf(owner == null ? receiver : owner),
        probe.call.name + probe.call.descriptor
      );
      for (Message answer : claims.answers) {
        long guard = answer.number("guard");
        audited.add(guard);
        boolean isAllowed = false;
        List<String> targets = new ArrayList<>();
        for (Message target : answer.<Message>list("targets")) {
          targets.add(target.text("method"));
          isAllowed |= allows(target, actual, isUnseen, isUnseen || owner == receiver);
        }
        if (isAllowed || !wrong.add(guard)) continue;
        Message fault = new Message().with("site", probe.site.name).with("guard", guard).with("targets", targets);
        fault.with("proof", answer.text("proof")).with("receiver", receiver.getName()).with("actual", actual);
        send("report", new Message().with("wrong", List.of(fault)).with("audited", audited.size()));
      }
    }

    private boolean allows(Message target, String actual, boolean isUnseen, boolean mayRunOwnMethod) {
      String method = target.text("method");
      String lambda = target.text("lambda");
      if (lambda == null) return method.equals(actual) || (isUnseen && method.contains(".<generated>"));
      if (!Loaders.isLambda(receiver) || !mayRunOwnMethod) return false;
      // A lambda that a hidden class makes has that class's address in its name as well.
      String host = lambda.substring(0, lambda.lastIndexOf('.'));
      boolean isMadeThere =
        receiver.getName().startsWith(host + "$$Lambda") || receiver.getName().startsWith(host + "_0x");
      return isMadeThere && selector.mayRun(receiver, method);
    }
  }
}
