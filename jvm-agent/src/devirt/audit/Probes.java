package devirt.audit;

import devirt.bytecode.Bytes;
import devirt.bytecode.ClassFile;
import devirt.bytecode.Code;
import devirt.bytecode.ConstantPool.Reference;
import devirt.bytecode.Opcodes;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Puts a call before each virtual call, which hands its receiver to the audit. That happens when the class is loaded,
 * because a loop that is already running would never see new code.
 */
final class Probes {

  private static final String BRIDGE = "java/lang/DevirtBridge";

  /** A method with probes. */
  static final class Method {

    final String name;
    /** It is counted without care for races, and only up to the threshold. */
    int calls;

    Method(String name) {
      this.name = name;
    }
  }

  /** A site, in all the definitions of its class. */
  static final class Site {

    final String name;
    /** Null while no answer about it is held. */
    volatile Claims claims;

    Site(String name) {
      this.name = name;
    }
  }

  /** One instruction. */
  static final class Probe {

    final Method method;
    final Site site;
    final Reference call;

    Probe(Method method, Site site, Reference call) {
      this.method = method;
      this.site = site;
      this.call = call;
    }
  }

  private final Map<String, Site> sites = new HashMap<>();
  private volatile Probe[] probes = new Probe[1024];
  private int count;

  /** For any thread. The rest is for the link's. */
  Probe at(int number) {
    return probes[number];
  }

  /** Null for a site without a probe. */
  Site site(String name) {
    return sites.get(name);
  }

  /** Returns the class with probes, or null if it needs none or has no room for them. */
  byte[] insertInto(ClassFile file) {
    int before = count;
    for (ClassFile.Method declared : file.methods) {
      Code code = declared.code;
      if (code == null) continue;
      Method method = new Method(Selector.printed(file.name, declared.name + declared.descriptor));
      for (int offset = 0; offset < code.length(); offset = code.after(offset)) {
        if (code.opcode(offset) != Opcodes.INVOKEVIRTUAL && code.opcode(offset) != Opcodes.INVOKEINTERFACE) continue;
        Reference call = file.pool.method(code.constant(offset));
        // The calls of a handle are not selected by their descriptor.
        if (
          call.owner.equals("java/lang/invoke/MethodHandle") || call.owner.equals("java/lang/invoke/VarHandle")
        ) continue;
        insert(file, code, offset, call, add(method, method.name + "@" + offset, call));
      }
    }
    return count == before ? null : file.rewritten();
  }

  private int add(Method method, String name, Reference call) {
    if (!sites.containsKey(name)) sites.put(name, new Site(name));
    Probe[] all = count < probes.length ? probes : Arrays.copyOf(probes, 2 * count);
    all[count] = new Probe(method, sites.get(name), call);
    probes = all;
    return count++;
  }

  /** The receiver lies under the arguments, which wait in new locals meanwhile. */
  private static void insert(ClassFile file, Code code, int offset, Reference call, int number) {
    List<Integer> loads = Opcodes.loadsFor(call.descriptor);
    Bytes out = new Bytes();
    int slot = code.freeLocal();
    for (int at = loads.size() - 1; at >= 0; at--) {
      out.local(loads.get(at) + Opcodes.LOAD_TO_STORE, slot);
      slot += Opcodes.slotsFor(loads.get(at));
    }
    int locals = slot - code.freeLocal();
    out.u1(Opcodes.DUP).u1(Opcodes.LDC_W).u2(file.pool.addInteger(number));
    out.u1(Opcodes.INVOKESTATIC).u2(file.pool.addMethod(BRIDGE, "probe", "(Ljava/lang/Object;I)V"));
    for (int load : loads) out.local(load, (slot -= Opcodes.slotsFor(load)));
    // A local that kept its argument would keep that object from being collected.
    for (int at = loads.size() - 1; at >= 0; slot += Opcodes.slotsFor(loads.get(at--))) {
      if (loads.get(at) == Opcodes.ALOAD) out
        .u1(Opcodes.ACONST_NULL)
        .local(Opcodes.ALOAD + Opcodes.LOAD_TO_STORE, slot);
    }
    code.insert(offset, out, 2, locals);
  }
}
