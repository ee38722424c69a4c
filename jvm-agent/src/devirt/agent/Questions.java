package devirt.agent;

import devirt.link.Link;
import devirt.link.Request;
import devirt.wire.Connection;
import devirt.wire.Message;
import java.io.IOException;
import java.util.List;

/**
 * Asks about the calls in hot methods, holds the guards, and asks again when one breaks. It has a connection of its
 * own, so that no class waits behind a question.
 */
final class Questions implements Connection.Listener {

  /** A large method under a generous budget can take longer than this, which is no fault of the daemon's. */
  private static final long PATIENCE_MILLIS = 2000;

  final Link link;
  private final Agent agent;
  private final Message options;

  Questions(Agent agent, Settings settings) throws IOException {
    this.agent = agent;
    options = settings.query;
    link = new Link(settings.socket, "devirt questions", settings.timeoutMillis, this);
    // The daemon checks the options.
    link.await(new Request("calls", paramsFor(List.of())));
  }

  void ask(String name, boolean waits) {
    Request request = new Request("calls", paramsFor(List.of(name))) {
      @Override
      protected void refused(Message error) {
        // A class file allows names that no request can spell.
        finish();
      }
    };
    if (waits) link.await(request, PATIENCE_MILLIS);
    else link.post(request);
  }

  @Override
  public void event(Message event) {
    if (event.text("event").equals("invalidated")) ask(event.text("site"), false);
  }

  @Override
  public void closed(String cause) {
    agent.closed(cause);
  }

  private Message paramsFor(List<String> names) {
    Message params = new Message().with("names", names).with("skipUnmatched", true);
    params.putAll(options);
    return params;
  }
}
