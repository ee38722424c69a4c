package app;

/** Hot calls whose receivers can only be changed from outside the bytecode. */
public class Shapes {

  public static class Circle implements Shape {

    public String name() {
      return "circle";
    }
  }

  public static class Square implements Shape {

    public String name() {
      return "square";
    }
  }

  Shape a = new Circle(),
    b = new Circle(),
    c = new Circle(),
    d = new Circle(),
    e = new Circle();

  public Shapes() {}

  Shapes(Shape shape) {
    e = shape;
  }

  String fields() {
    return a.name() + b.name() + c.name() + d.name() + e.name();
  }

  static String called(Shape shape) {
    return shape.name();
  }

  static String handled(Shape shape) {
    return shape.name();
  }

  /** Hides a value from the analysis, so that it finds no constant at the reflective call. */
  @SuppressWarnings("unchecked")
  static <T> T computed(T value) {
    return (T) java.util.List.of(value).get(0);
  }

  /** Often enough for the audit to take a method for hot. */
  static void heat(Runnable work) {
    for (int count = 0; count < 500; count++) work.run();
  }
}
