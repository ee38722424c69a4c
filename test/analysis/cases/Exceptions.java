package exceptions;

class Exceptions {
  abstract static class Failure extends Exception { abstract void report(); }
  static class Early extends Failure { void report() {} }
  static class Late extends Failure { void report() {} }
  static class Never extends Failure { void report() {} }

  static void early(Early failure) throws Failure { throw failure; }
  static void indirectly(Early failure) throws Failure { early(failure); }
  static void quiet() throws Failure {}

  static void fromCallees() {
    Early early = new Early();
    Late late = new Late();
    try {
      indirectly(early);
    } catch (Failure failure) {
      failure.report(); // expect: monomorphic Early.report from regular
    }
    try {
      quiet();
      throw late;
    } catch (Failure failure) {
      failure.report(); // expect: monomorphic Late.report from regular
    }
    try {
      quiet();
    } catch (Failure failure) {
      failure.report(); // expect: unreached
    }
  }

  static void throughFinally(boolean flag) {
    Failure thrown = flag ? new Early() : new Late();
    try {
      try {
        throw thrown;
      } finally {
        flag = false;
      }
    } catch (Early | Late failure) {
      failure.report(); // expect: polymorphic Early.report, Late.report
    } catch (Failure rest) {
    }
  }

  static native void outside() throws Failure;

  static void fromNative() {
    try {
      outside();
    } catch (Failure failure) {
      failure.report(); // expect: polymorphic Early.report, Late.report, Never.report
    }
  }

  static void fromTheJvm(int[] numbers) {
    try {
      numbers[0] = 1;
    } catch (RuntimeException raised) {
      raised.getMessage(); // expect: includes NullPointerException.getMessage, Throwable.getMessage
    }
  }

  static class Fatal extends Error { void report() {} }
  static class Worse extends Fatal { void report() {} }
  static class Broken {
    static int value;
    static { if (value == 0) throw new Worse(); }
  }

  static void fromAnInitialiser() {
    try {
      Broken.value++;
    } catch (Fatal fatal) {
      fatal.report(); // expect: includes Worse.report
    }
  }
}
