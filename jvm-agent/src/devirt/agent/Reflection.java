package devirt.agent;

import devirt.link.Link;
import devirt.link.Loaders;
import devirt.link.Request;
import devirt.wire.DefaultSocket;
import devirt.wire.Message;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Member;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Exposes each member that is reached from outside the bytecode, before the access takes effect. */
final class Reflection {

  private static final String ANY = "*";
  private static final String CONSTRUCTOR = "<init>";

  private final Link link;
  /** A member is in here only once the daemon has answered, so a second thread cannot overtake the first. */
  private final Set<String> exposed = ConcurrentHashMap.newKeySet();

  Reflection(Link link) {
    this.link = link;
  }

  /** A {@code Method}, a {@code Constructor} or a {@code Field}. */
  void reflecting(Member member) {
    String name = member instanceof Constructor ? CONSTRUCTOR : member.getName();
    expose(member.getDeclaringClass(), name, member instanceof Executable method ? method.getParameterTypes() : null);
  }

  /** What a {@code Lookup} has found. {@code type} is a field's class or a method's type. */
  void resolved(Member member, Object type) {
    Class<?>[] parameters = type instanceof MethodType method ? method.parameterArray() : null;
    expose(member.getDeclaringClass(), member.getName(), parameters);
  }

  /** {@code parameters} is null for a field. */
  void expose(Class<?> owner, String name, Class<?>[] parameters) {
    // A client in this JVM reads the bridge, which is exposed whole from the start.
    if (HiddenClasses.isMachinery(owner.getName()) || owner.getName().equals(DefaultSocket.BRIDGE)) return;
    String descriptor = parameters == null ? null : descriptorOf(parameters);
    if (!Loaders.isLambda(owner)) {
      expose(Loaders.nameOf(owner), name, descriptor);
    } else if (parameters == null) {
      // The analysis has a name of its own for a lambda's class, so these go by what the two have in common.
      expose(ANY, name, null);
    } else if (!name.equals(CONSTRUCTOR) && !name.equals("get$Lambda")) {
      for (Class<?> face : owner.getInterfaces()) expose(Loaders.nameOf(face), name, descriptor);
    }
  }

  /** For classes on which reflection is not observed, or was not at first. */
  void exposeWhole(List<String> owners) {
    List<Message> members = new ArrayList<>();
    for (String owner : owners) {
      for (String name : List.of(ANY, CONSTRUCTOR)) members.add(member("method", owner, name));
      members.add(member("field", owner, ANY));
    }
    Message params = new Message().with("members", members).with("own", true).flag("prompt", Agent.isHoldersThread());
    link.await(new Request("expose", params));
  }

  private void expose(String owner, String name, String parameters) {
    boolean isOwn = Agent.isOwnThread();
    String key = owner + "." + name + "." + parameters + isOwn;
    if (exposed.contains(key)) return;
    Message member = member(parameters == null ? "field" : "method", owner, name).with("parameters", parameters);
    Message params = new Message()
      .with("members", List.of(member))
      .flag("own", isOwn)
      .flag("prompt", Agent.isHoldersThread());
    link.await(
      new Request("expose", params) {
        @Override
        protected void answered(Message result) {
          exposed.add(key);
          finish();
        }
      }
    );
  }

  private static Message member(String kind, String owner, String name) {
    return new Message().with("kind", kind).with("owner", owner).with("name", name);
  }

  private static String descriptorOf(Class<?>[] parameters) {
    StringBuilder descriptor = new StringBuilder("(");
    for (Class<?> parameter : parameters) descriptor.append(parameter.descriptorString());
    return descriptor.append(')').toString();
  }
}
