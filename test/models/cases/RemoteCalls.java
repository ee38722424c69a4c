package remotecalls;

import java.beans.Introspector;
import java.rmi.*;

public class RemoteCalls {
  interface Shape { void draw(); }
  static class Circle implements Shape { public void draw() {} }
  static class Square implements Shape { public void draw() {} }

  public interface CanvasMBean { void paint(Shape shape); }
  public static class Canvas implements CanvasMBean {
    public void paint(Shape shape) { shape.draw(); } // expect: draw: includes Circle.draw, Square.draw
    public void sketch(Shape shape) { shape.draw(); } // expect: draw: monomorphic Circle.draw from regular
  }

  public interface Plotter extends Remote { void plot(Shape shape) throws RemoteException; }
  public static class Server implements Plotter {
    public void plot(Shape shape) { shape.draw(); } // expect: draw: includes Circle.draw, Square.draw
    void preview(Shape shape) { shape.draw(); } // expect: draw: monomorphic Circle.draw from regular
  }
  static Plotter stub;

  public interface Admin extends Plotter { void reset() throws RemoteException; }
  public static class Base {
    public void plot(Shape shape) { shape.draw(); } // expect: draw: includes Circle.draw, Square.draw
  }
  public static class Heir extends Base implements Admin { public void reset() {} }
  static Admin adminStub;

  public static class Bean {
    public void setOutline(Shape shape) { shape.draw(); } // expect: draw: includes Circle.draw, Square.draw
  }
  public static class Plain {
    public void setOutline(Shape shape) { shape.draw(); } // expect: draw: monomorphic Circle.draw from regular
  }

  static void use() throws Exception {
    new Canvas().paint(new Circle());
    new Canvas().sketch(new Circle());
    new Server().plot(new Circle());
    new Server().preview(new Circle());
    stub.plot(new Circle()); // expect: polymorphic
    new Base().plot(new Circle());
    adminStub.reset(); // expect: polymorphic
    new Bean().setOutline(new Circle());
    new Plain().setOutline(new Circle());
    Introspector.getBeanInfo(Bean.class);
  }
}
