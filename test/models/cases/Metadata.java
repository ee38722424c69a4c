// world: resources
package metadata;

public class Metadata {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  Shape reflected = new Circle();
  Shape spared = new Circle();

  static void callback(Shape shape) { shape.draw(); } // expect: draw: includes Circle.draw, Square.draw
  static void callback(Shape shape, int overload) { shape.draw(); } // expect: draw: monomorphic Circle.draw from regular

  interface Proxied { void call(); }
  static class Real implements Proxied { public void call() {} }
  Proxied injected;

  void use() {
    callback(new Circle());
    callback(new Circle(), 0);
    reflected.draw(); // expect: draw: includes Circle.draw, Square.draw
    spared.draw(); // expect: draw: monomorphic Circle.draw from regular
    injected.call(); // expect: polymorphic
  }
}
// file: META-INF/native-image/acme/app/reflect-config.json
// [{"name": "metadata.Metadata", "fields": [{"name": "reflected"}]}]
// file: META-INF/native-image/acme/app/jni-config.json
// [{"name": "metadata.Metadata", "methods": [{"name": "callback", "parameterTypes": ["metadata.Metadata$Shape"]}]}]
// file: META-INF/native-image/acme/app/reachability-metadata.json
// {"reflection": [{"type": {"proxy": ["metadata.Metadata$Proxied"]}}]}
