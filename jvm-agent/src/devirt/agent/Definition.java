package devirt.agent;

import devirt.wire.Message;
import devirt.wire.Sha256;

/** A class that the JVM has defined, or is about to. */
final class Definition {

  final Module module;
  final ClassLoader loader;
  /** Null for a hidden class whose bytes cannot be seen, which has a shape instead. */
  final byte[] bytes;
  /** The JVM does not always say. */
  String name;
  Message shape;
  boolean isHidden;
  /** The bytes that another agent made these from, if the JVM never defined those. */
  byte[] replaces;
  /** Whether the caller can have other bytes defined in place of these. */
  boolean takesProbes;
  byte[] probed;
  private byte[] hash;

  Definition(Module module, ClassLoader loader, String name, byte[] bytes) {
    this.module = module;
    this.loader = loader;
    this.name = name;
    this.bytes = bytes;
  }

  byte[] hash() {
    if (hash == null && bytes != null) hash = Sha256.of(bytes);
    return hash;
  }
}
