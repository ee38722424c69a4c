package devirt.bytecode;

import java.util.ArrayList;
import java.util.List;

/** JVMS 6.5. */
public final class Opcodes {

  public static final int ACONST_NULL = 1;
  public static final int LDC_W = 19;
  public static final int ILOAD = 21;
  public static final int LLOAD = 22;
  public static final int FLOAD = 23;
  public static final int DLOAD = 24;
  public static final int ALOAD = 25;
  /** From each load to the store of the same type. */
  public static final int LOAD_TO_STORE = 33;
  public static final int DUP = 89;
  static final int IINC = 132;
  static final int IFEQ = 153;
  static final int JSR = 168;
  static final int TABLESWITCH = 170;
  static final int LOOKUPSWITCH = 171;
  public static final int ARETURN = 176;
  public static final int RETURN = 177;
  public static final int INVOKEVIRTUAL = 182;
  public static final int INVOKESTATIC = 184;
  public static final int INVOKEINTERFACE = 185;
  static final int WIDE = 196;
  static final int IFNULL = 198;
  static final int IFNONNULL = 199;
  static final int GOTO_W = 200;
  static final int JSR_W = 201;

  /** The length of each instruction, twenty to a line. Zero is for those whose length varies. */
  private static final String LENGTHS =
    "11111111111111112323" +
    "32222211111111111111" +
    "11111111111111222221" +
    "11111111111111111111" +
    "11111111111111111111" +
    "11111111111111111111" +
    "11111111111131111111" +
    "11111111111113333333" +
    "33333333320011111133" +
    "33333553231133110433" +
    "55";

  private Opcodes() {}

  static int lengthOf(int opcode) {
    return LENGTHS.charAt(opcode) - '0';
  }

  static boolean isShortBranch(int opcode) {
    return (opcode >= IFEQ && opcode <= JSR) || opcode == IFNULL || opcode == IFNONNULL;
  }

  /** For each parameter in a method's descriptor, the instruction that loads it. */
  public static List<Integer> loadsFor(String descriptor) {
    List<Integer> loads = new ArrayList<>();
    for (int at = 1; descriptor.charAt(at) != ')'; at++) {
      char first = descriptor.charAt(at);
      while (descriptor.charAt(at) == '[') at++;
      if (descriptor.charAt(at) == 'L') at = descriptor.indexOf(';', at);
      if (at < 0) throw new IllegalArgumentException(descriptor + " is not a method's descriptor");
      loads.add(
        switch (first) {
          case 'L', '[' -> ALOAD;
          case 'J' -> LLOAD;
          case 'F' -> FLOAD;
          case 'D' -> DLOAD;
          default -> ILOAD;
        }
      );
    }
    return loads;
  }

  public static int slotsFor(int load) {
    return load == LLOAD || load == DLOAD ? 2 : 1;
  }
}
