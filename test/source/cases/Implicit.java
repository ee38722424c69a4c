package cases;

/** Values that only the compiler's own instructions yield. There is no JDK, so what its classes return is unknown. */
class Implicit {
  static final String NAME = /*!folded it into a constant*/"name";

  static class Holder<T> {
    T held;
  }

  static class Resource implements AutoCloseable {
    public void close() {}
  }

  static class Problem extends RuntimeException {}

  static Object boxes(boolean flag, int count) {
    Integer boxed = /*!yields no reference*/count;
    Object either = flag /*=a,any Integer*/? count : /*a:*/new Implicit();
    Object cast = /*=any Integer*/(Object) count;
    return /*=any Integer*/++boxed;
  }

  static Object strings(String given) {
    String joined = /*=any String*/"a" /*=any String*/+ given + /*=any String*/NAME;
    joined /*=any String*/+= given;
    return given == /*=any String*/"compared" ? String./*=any Class*/class : joined;
  }

  static void erased(Object[] out) {
    Holder<Implicit> holder = new Holder<>();
    holder.held = /*b:*/new Implicit();
    Implicit read = holder./*=b*/held;
    try (Resource /*=c*/resource = /*c:*/new Resource()) { out[0] /*=c*/= /*=c*/resource; }
  }
}
