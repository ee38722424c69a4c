package devirt.agent;

import devirt.audit.Audit;
import devirt.hot.HotMethods;
import devirt.link.Link;
import devirt.link.Request;
import devirt.wire.Message;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Passes on each hot method once. */
final class Reporter implements HotMethods.Listener, Audit.Listener {

  private final Link link;
  private final Questions questions;
  private final Set<String> reported = ConcurrentHashMap.newKeySet();

  /** {@code questions} is null where somebody else asks them. */
  Reporter(Link link, Questions questions) {
    this.link = link;
    this.questions = questions;
  }

  @Override
  public boolean isListening() {
    return link.isOpen();
  }

  @Override
  public void found(List<String> methods) {
    List<String> fresh = new ArrayList<>();
    for (String method : methods) if (reported.add(method)) fresh.add(method);
    if (fresh.isEmpty()) return;
    link.post(new Request("report", new Message().with("hot", fresh)));
    if (questions != null) for (String method : fresh) questions.ask(method, false);
  }

  /** The thread goes on only when the answers are here, so that even the shortest run is audited. */
  @Override
  public void heated(String method) {
    if (Agent.isOwnThread() || !link.isOpen()) return;
    questions.ask(method, true);
    link.await(new Request("report", new Message().with("hot", reported.add(method) ? List.of(method) : null)));
  }
}
