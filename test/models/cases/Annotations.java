package annotations;

import java.lang.annotation.*;

public class Annotations {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  @Retention(RetentionPolicy.RUNTIME) @interface Inject { int order() default 0; }
  @Retention(RetentionPolicy.CLASS) @interface Note {}

  static class Bean {
    @Inject Shape injected = new Circle();
    @Note Shape noted = new Circle();
    @Deprecated Shape remarked = new Circle();

    Bean(Shape shape) { shape.draw(); } // expect: draw: includes Circle.draw, Square.draw
    @Inject void setter(Shape shape) { shape.draw(); } // expect: draw: includes Circle.draw, Square.draw
    void parameter(@Inject Shape shape) { shape.draw(); } // expect: draw: includes Circle.draw, Square.draw
    void plain(Shape shape) { shape.draw(); } // expect: draw: monomorphic Circle.draw from regular
  }

  static void use() {
    Bean bean = new Bean(new Circle());
    bean.setter(new Circle());
    bean.parameter(new Circle());
    bean.plain(new Circle());
    bean.injected.draw(); // expect: draw: includes Circle.draw, Square.draw
    bean.noted.draw(); // expect: draw: monomorphic Circle.draw from regular
    bean.remarked.draw(); // expect: draw: monomorphic Circle.draw from regular
  }

  @Retention(RetentionPolicy.RUNTIME) @interface ExtendWith { Class<?> value(); }
  @ExtendWith(Extension.class) static class Extended {}
  static Shape extension = new Circle();
  static class Extension extends Square { Extension() { extension = this; } }

  static void extensions() {
    extension.draw(); // expect: draw: includes Circle.draw, Square.draw
  }

  static class Literal implements Inject {
    public int order() { return 1; }
    public Class<Inject> annotationType() { return Inject.class; }
  }

  static void instancesAreProxies() {
    Bean.class.getAnnotation(Inject.class).order(); // expect: order: polymorphic
  }
}
