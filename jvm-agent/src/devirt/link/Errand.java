package devirt.link;

import devirt.wire.Connection;
import devirt.wire.Message;

/** Work for a link's thread, which another thread can wait for. It must load no class. */
public abstract class Errand implements Runnable, Connection.Receiver {

  Link link;
  volatile boolean isDone;

  /** Ends in {@link #send} or {@link #finish}. */
  protected abstract void start();

  /** Likewise. */
  protected void answered(Message result) {
    finish();
  }

  protected void refused(Message error) {
    link.fail("the daemon refused a request: " + error.text("message"));
    finish();
  }

  protected final void send(String method, Message params) {
    link.connection.send(method, params, this);
  }

  protected final synchronized void finish() {
    isDone = true;
    notifyAll();
  }

  @Override
  public final void run() {
    if (link.isOpen()) start();
    else finish();
  }

  @Override
  public final void receive(Message reply) {
    if (reply == null) finish();
    else if (reply.containsKey("error")) refused(reply.message("error"));
    else if (reply.containsKey("result")) answered(reply.message("result"));
  }
}
