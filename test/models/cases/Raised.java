package raised;

public class Raised {
  static class Lazy {}

  static void resolve() {
    try {
      Object type = Lazy.class;
    } catch (SecurityException sealed) {
      Object thrown = sealed; // expect: points-to sealed = unknown SecurityException
      thrown.hashCode();
    } catch (java.util.EmptyStackException never) {
      Object thrown = never; // expect: points-to never = nothing
      thrown.hashCode();
    }
  }
}
