package devirt.link;

import devirt.wire.Message;

/** An errand that is one request. */
public class Request extends Errand {

  private final String method;
  private final Message params;

  public Request(String method, Message params) {
    this.method = method;
    this.params = params;
  }

  @Override
  protected final void start() {
    send(method, params);
  }
}
