package devirt.agent;

import devirt.audit.Audit;
import devirt.bytecode.ClassFile;
import devirt.link.Errand;
import devirt.link.Link;
import devirt.link.Loaders;
import devirt.wire.Message;
import devirt.wire.Sha256;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Announces classes: first by hash, and with their bytes if the store lacks them. */
final class Definitions {

  /** So that each request is answered well within the timeout, also when the store is empty. */
  private static final int BATCH = 200;

  private final Link link;
  private final Loaders loaders;
  private final Audit audit;
  private final Set<String> announced = ConcurrentHashMap.newKeySet();

  /** {@code audit} may be null. */
  Definitions(Link link, Loaders loaders, Audit audit) {
    this.link = link;
    this.loaders = loaders;
    this.audit = audit;
  }

  /** Returns once every holder of a guard that they break has been told. */
  void announce(List<Definition> all) {
    for (int at = 0; at < all.size(); at += BATCH) {
      link.await(new Announcement(all.size() > BATCH ? all.subList(at, Math.min(at + BATCH, all.size())) : all));
    }
  }

  boolean has(Class<?> type) {
    return announced.contains(keyOf(type.getClassLoader(), Loaders.nameOf(type), type.isHidden()));
  }

  private String keyOf(ClassLoader loader, String name, boolean isHidden) {
    return loaders.keyOf(loader, isHidden ? name + ";hidden" : name);
  }

  private final class Announcement extends Errand {

    private final boolean isPrompt = Agent.isHoldersThread();
    private final List<Definition> sent = new ArrayList<>();
    private final List<Definition> given;

    Announcement(List<Definition> given) {
      this.given = given;
    }

    @Override
    protected void start() {
      List<Message> classes = new ArrayList<>();
      for (Definition definition : given) {
        boolean needsParsing = definition.bytes != null && (audit != null || definition.name == null);
        if (needsParsing) parse(definition);
        // The JVM will refuse it as well.
        if (definition.name == null || definition.name.isEmpty()) continue;
        announced.add(keyOf(definition.loader, definition.name, definition.isHidden));
        sent.add(definition);
        classes.add(describe(definition).with("hash", definition.hash()).with("shape", definition.shape));
      }
      define(classes);
    }

    @Override
    protected void answered(Message result) {
      List<Message> classes = new ArrayList<>();
      for (Long position : result.<Long>list("wanted")) {
        Definition definition = sent.get(position.intValue());
        classes.add(describe(definition).with("bytes", definition.bytes));
      }
      define(classes);
    }

    private void define(List<Message> classes) {
      if (classes.isEmpty()) finish();
      else send("define", new Message().with("classes", classes).flag("prompt", isPrompt));
    }

    private void parse(Definition definition) {
      try {
        ClassFile file = new ClassFile(definition.bytes);
        definition.name = file.name;
        if (audit == null || definition.isHidden) return;
        audit.learn(definition.loader, file);
        if (definition.takesProbes && loaders.isApplication(definition.loader)) definition.probed = audit.probe(file);
      } catch (IllegalArgumentException | IndexOutOfBoundsException malformed) {
        // It is for the JVM to tell the application what is wrong with its class.
      }
    }

    private Message describe(Definition definition) {
      int loader = loaders.numberOf(definition.loader);
      return new Message()
        .with("name", definition.name)
        .with("loader", loader == Loaders.BUILT_IN ? null : loader)
        .flag("jdk", Loaders.isJdk(definition.module))
        .flag("hidden", definition.isHidden)
        .with("replaces", definition.replaces == null ? null : Sha256.of(definition.replaces));
    }
  }
}
