package containers;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.ObjectMapper;
import org.springframework.stereotype.Service;

public class Containers {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  interface Api { void serve(); }
  @Service static class Managed implements Api {
    public void serve() {}
    public void advised(Shape shape) { shape.draw(); } // expect: draw: includes Circle.draw, Square.draw
    final void sealed() {}
  }
  static class Unmanaged { void serve() {} }

  @Service static class Client {
    Api api;
    Managed managed;
    Unmanaged unmanaged;

    void use() {
      api.serve(); // expect: polymorphic
      managed.serve(); // expect: polymorphic
      managed.advised(new Circle());
      managed.sealed(); // expect: monomorphic Managed.sealed
      unmanaged.serve(); // expect: monomorphic Unmanaged.serve
    }
  }

  static class Annotated {
    @JsonProperty int id;
    Shape shape = new Circle();
  }
  static class Order {
    @JsonProperty java.util.List<Line> lines;
  }
  static class Line { Shape shape = new Circle(); }
  static class Mapped { Shape shape = new Circle(); }
  static class Unmapped { Shape shape = new Circle(); }

  static void bind(String json) {
    new Annotated().shape.draw(); // expect: draw: includes Circle.draw, Square.draw
    new ObjectMapper().readValue(json, Mapped.class).shape.draw(); // expect: draw: includes Circle.draw, Square.draw
    new Line().shape.draw(); // expect: draw: includes Circle.draw, Square.draw
    new Unmapped().shape.draw(); // expect: draw: monomorphic Circle.draw from regular
  }
}
// file: Service.java
package org.springframework.stereotype;

@java.lang.annotation.Retention(java.lang.annotation.RetentionPolicy.RUNTIME)
public @interface Service {}
// file: JsonProperty.java
package com.fasterxml.jackson.annotation;

@java.lang.annotation.Retention(java.lang.annotation.RetentionPolicy.RUNTIME)
public @interface JsonProperty {}
// file: ObjectMapper.java
package com.fasterxml.jackson.databind;

public class ObjectMapper {
  public native <T> T readValue(String json, Class<T> type);
}
