package devirt.agent;

import java.util.function.BiConsumer;
import java.util.function.ObjIntConsumer;

/**
 * What inserted calls call. It is defined as {@code java.lang.DevirtBridge}, because {@code java.lang} is the one place
 * that every loader and every module can see without a change to any class path. It can name no class of the agent.
 */
public final class Bridge {

  /** The agent's daemon, for a client in this JVM. */
  public static volatile String socket;

  static volatile BiConsumer<String, Object[]> hooks;
  static volatile ObjIntConsumer<Object> probes;

  private Bridge() {}

  public static void probe(Object receiver, int number) {
    probes.accept(receiver, number);
  }

  public static void reflecting(Object member) {
    call("reflecting", member);
  }

  public static void resolved(Object member, Object type) {
    call("resolved", member, type);
  }

  public static void locating(Object owner, Object name) {
    call("locating", owner, name);
  }

  public static void defining(Object loader, Object host, Object name, Object bytes, int flags) {
    call("defining", loader, host, name, bytes, flags);
  }

  public static void defined(Object type, Object bytes) {
    call("defined", type, bytes);
  }

  public static void transformed(Object result, Object agent, Object module, Object loader, Object old, Object bytes) {
    if (result != null) call("transformed", result, agent, module, loader, old, bytes);
  }

  public static void ending() {
    call("ending");
  }

  public static void ended() {
    call("ended");
  }

  private static void call(String hook, Object... arguments) {
    BiConsumer<String, Object[]> listener = hooks;
    if (listener != null) listener.accept(hook, arguments);
  }
}
