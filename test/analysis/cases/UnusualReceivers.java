package receivers;

import java.io.Serializable;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.VarHandle;

class UnusualReceivers {
  interface Shape { void draw(); }
  static class A implements Shape, Serializable { public void draw() {} public int hashCode() { return 1; } }
  static class B implements Shape { public void draw() {} }

  static void arrays(boolean flag) {
    int[] numbers = new int[1];
    numbers.clone(); // expect: monomorphic Object.clone from hierarchy
    Object erased = new String[1][1];
    erased.hashCode(); // expect: monomorphic Object.hashCode from regular
    Serializable either = flag ? numbers : new A();
    either.hashCode(); // expect: polymorphic Object.hashCode, A.hashCode
    // expect: may-alias numbers either; no-alias numbers erased from hierarchy
  }

  // JVMS 2.9.3.
  static void signaturePolymorphic(MethodHandle method, VarHandle variable) throws Throwable {
    Shape result = (Shape) method.invokeExact(1L, "text"); // expect: monomorphic MethodHandle.invokeExact from hierarchy
    result.draw(); // expect: polymorphic A.draw, B.draw
    variable.compareAndSet(result, 1, 2); // expect: monomorphic VarHandle.compareAndSet
    variable.set(result); // expect: monomorphic VarHandle.set
    ((Shape) variable.get()).draw(); // expect: draw: polymorphic A.draw, B.draw
  }

  static native MethodHandle method();
  static native VarHandle variable();

  static void test() throws Throwable {
    signaturePolymorphic(method(), variable());
  }
}
