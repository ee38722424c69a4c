package constantnames;

import java.lang.reflect.Method;

public class ConstantNames {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  static class Target {
    Shape viaOwnHelper = new Circle();
    Shape viaOtherClass = new Circle();
    Shape spared = new Circle();

    static void viaList(Shape shape) { shape.draw(); } // expect: draw: includes Circle.draw, Square.draw
    static void unlisted(Shape shape) { shape.draw(); } // expect: draw: monomorphic Circle.draw from regular
  }

  static class Visitor {
    public void visit(Shape shape) { shape.draw(); } // expect: draw: includes Circle.draw, Square.draw

    void dispatch(Object node) throws Exception {
      for (Method method : getClass().getMethods()) if (method.getParameterCount() == 1) method.invoke(this, node);
    }
  }

  static class Bystander {
    public void visit(Shape shape) { shape.draw(); } // expect: draw: monomorphic Circle.draw from regular
  }

  static class Tools {
    static void setField(Object target, String name, Object value) throws Exception {
      target.getClass().getDeclaredField(name).set(target, value);
    }

    static void define(String[] names, Class<?> owner) throws Exception {
      for (String name : names) owner.getDeclaredMethod(name, Shape.class).invoke(null, new Square());
    }
  }

  static void poke(Object target, String name) throws Exception {
    target.getClass().getDeclaredField(name).set(target, new Square());
  }

  static void use() throws Exception {
    Target target = new Target();
    poke(target, "viaOwnHelper");
    Tools.setField(target, "viaOtherClass", new Square());
    Tools.define(new String[] {"viaList"}, Target.class);
    target.viaOwnHelper.draw(); // expect: draw: includes Circle.draw, Square.draw
    target.viaOtherClass.draw(); // expect: draw: includes Circle.draw, Square.draw
    target.spared.draw(); // expect: draw: monomorphic Circle.draw from regular
    Target.viaList(new Circle());
    Target.unlisted(new Circle());
    new Visitor().visit(new Circle());
    new Bystander().visit(new Circle());
    new Visitor().dispatch(new Square());
  }
}
