package devirt.agent;

import devirt.bytecode.Bytes;
import devirt.bytecode.ClassFile;
import devirt.bytecode.Code;
import devirt.bytecode.Opcodes;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.util.ArrayList;
import java.util.List;

/**
 * The calls to the bridge that are put into the JDK. Reflection is caught where an accessor, a handle or an offset is
 * made, which happens once for a member and before its first use, so a reflective access costs nothing extra.
 */
final class Patches {

  private static final String LOOKUP = "java/lang/invoke/MethodHandles$Lookup";
  private static final String FACTORY = "jdk/internal/reflect/ReflectionFactory";
  private static final String UNSAFE = "jdk/internal/misc/Unsafe";
  private static final String DEFINE = "(Ljava/lang/ClassLoader;Ljava/lang/Class;Ljava/lang/String;[B";
  private static final int AT_ENTRY = -1;

  private static final class Patch {

    final String owner, method, descriptorStart, hook;
    /** {@code AT_ENTRY}, or the instruction before which it goes. The hook gets a returned object first. */
    final int place;
    /** The locals that the hook gets. A negative slot holds an int. */
    final int[] slots;
    volatile boolean isApplied;

    Patch(String owner, String method, String descriptorStart, int place, String hook, int... slots) {
      this.owner = owner;
      this.method = method;
      this.descriptorStart = descriptorStart;
      this.place = place;
      this.hook = hook;
      this.slots = slots;
    }
  }

  private final List<Patch> patches = new ArrayList<>();

  Patches(Class<?> definer) {
    for (String kind : List.of("Method", "Constructor", "Field")) reflecting(FACTORY, "new" + kind + "Accessor");
    for (String kind : List.of("", "Special", "Constructor", "Getter", "Setter", "VarHandle")) {
      reflecting(LOOKUP, "unreflect" + kind);
    }
    reflecting(UNSAFE, "objectFieldOffset");
    reflecting(UNSAFE, "staticFieldOffset");
    add(UNSAFE, "objectFieldOffset", "(Ljava/lang/Class;Ljava/lang/String;", AT_ENTRY, "locating", 1, 2);
    // Every find method comes through here. The handles in a constant pool do not, and those are in plain sight.
    add(LOOKUP, "resolveOrFail", "(BLjava/lang/Class;Ljava/lang/String;", Opcodes.ARETURN, "resolved", 4);
    // The JVM shows no hidden class to an agent.
    String access = definer.getName().replace('.', '/');
    add(access, "defineClass", DEFINE, AT_ENTRY, "defining", 1, 2, 3, 4, -7);
    add(access, "defineClass", DEFINE, Opcodes.ARETURN, "defined", 4);
    // Nor does it show what the agents that come after this one make of a class.
    add(
      "sun/instrument/InstrumentationImpl",
      "transform",
      "(Ljava/lang/Module;",
      Opcodes.ARETURN,
      "transformed",
      0,
      1,
      2,
      4,
      6
    );
    // A shutdown hook would run beside the application's own, and not at all for a halt.
    add("java/lang/Shutdown", "runHooks", "()", AT_ENTRY, "ending");
    add("java/lang/Shutdown", "halt", "(I)", AT_ENTRY, "ended");
    add("java/lang/Shutdown", "shutdown", "()", Opcodes.RETURN, "ended");
  }

  /** The agent's transformer must be in place. Without one of the patches, answers could be wrong. */
  void install(Instrumentation instrumentation) throws IOException, ClassNotFoundException, UnmodifiableClassException {
    List<Class<?>> owners = new ArrayList<>();
    for (Patch patch : patches) {
      Class<?> owner = Class.forName(patch.owner.replace('/', '.'), false, null);
      if (!owners.contains(owner)) owners.add(owner);
    }
    instrumentation.retransformClasses(owners.toArray(new Class<?>[0]));
    for (Patch patch : patches) {
      if (!patch.isApplied) throw new IOException(
        "this JDK has no " + patch.owner + "." + patch.method + " to observe"
      );
    }
  }

  /** Returns null for a class that needs none. */
  byte[] apply(String name, byte[] bytes) {
    ClassFile file = null;
    for (Patch patch : patches) {
      if (!patch.owner.equals(name)) continue;
      if (file == null) file = new ClassFile(bytes);
      for (ClassFile.Method method : file.methods) {
        if (!method.name.equals(patch.method) || !method.descriptor.startsWith(patch.descriptorStart)) continue;
        insert(patch, file, method.code);
        patch.isApplied = true;
      }
    }
    return file == null ? null : file.rewritten();
  }

  private static void insert(Patch patch, ClassFile file, Code code) {
    for (int offset = 0; offset < code.length(); offset = code.after(offset)) {
      if (patch.place == AT_ENTRY ? offset > 0 : code.opcode(offset) != patch.place) continue;
      Bytes call = new Bytes();
      StringBuilder descriptor = new StringBuilder("(");
      if (patch.place == Opcodes.ARETURN) {
        call.u1(Opcodes.DUP);
        descriptor.append("Ljava/lang/Object;");
      }
      for (int slot : patch.slots) {
        call.local(slot < 0 ? Opcodes.ILOAD : Opcodes.ALOAD, Math.abs(slot));
        descriptor.append(slot < 0 ? "I" : "Ljava/lang/Object;");
      }
      call.u1(Opcodes.INVOKESTATIC).u2(file.pool.addMethod(Internals.BRIDGE, patch.hook, descriptor + ")V"));
      code.insert(offset, call, patch.slots.length + 1, 0);
    }
  }

  private void reflecting(String owner, String method) {
    add(owner, method, "(Ljava/lang/reflect/", AT_ENTRY, "reflecting", 1);
  }

  private void add(String owner, String method, String descriptorStart, int place, String hook, int... slots) {
    patches.add(new Patch(owner, method, descriptorStart, place, hook, slots));
  }
}
