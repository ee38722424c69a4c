package intruders;

/** What can come between a store and a load. Each field has the same two lines, and only `quiet` is left alone. */
class Intruders {
  interface Shape {
    void draw();
  }

  static class Circle implements Shape {
    public void draw() {}
  }

  static class Square implements Shape {
    public void draw() {}
  }

  static class Box {
    Shape shape;
  }

  static Shape quiet = new Square();
  static Shape raced, joined, byLambda, initialised, calledBack, thrown, reflected, byCallee;
  static volatile Shape published;
  static Box shared;

  static class Racer extends Thread {
    public void run() {
      raced = published = new Square();
      indirectly();
      shared.shape = new Square();
    }
  }

  static void indirectly() {
    setJoined();
  }

  static void setJoined() {
    joined = new Square();
  }

  static class Late {
    static int count;

    static {
      initialised = new Square();
    }
  }

  static class Chatty {
    public String toString() {
      calledBack = new Square();
      return "";
    }
  }

  static void risky() {
    thrown = new Square();
    if (Late.count > 0) throw new IllegalStateException();
    thrown = new Circle();
  }

  static void square() {
    byCallee = new Square();
  }

  public static void main(String[] args) throws Exception {
    Box box = shared = new Box();
    Thread racer = new Racer();
    joined = new Circle();
    racer.start();
    raced = new Circle();
    raced.draw(); // expect: polymorphic
    published = new Circle();
    published.draw(); // expect: polymorphic
    box.shape = new Circle();
    box.shape.draw(); // expect: polymorphic
    quiet = new Circle();
    quiet.draw(); // expect: monomorphic Circle.draw from liveness; polymorphic from context
    racer.join();
    joined.draw(); // expect: includes Square.draw

    new Thread(() -> byLambda = new Square()).start();
    byLambda = new Circle();
    byLambda.draw(); // expect: polymorphic

    initialised = new Circle();
    Late.count++;
    initialised.draw(); // expect: includes Square.draw

    calledBack = new Circle();
    String.valueOf(new Chatty());
    calledBack.draw(); // expect: includes Square.draw

    reflected = new Circle();
    Intruders.class.getDeclaredField("reflected").set(null, new Square());
    reflected.draw(); // expect: includes Square.draw

    thrown = new Circle();
    try {
      risky();
      thrown.draw(); // expect: monomorphic Circle.draw from liveness
    } catch (IllegalStateException e) {
      thrown.draw(); // expect: includes Square.draw
    }

    byCallee = new Circle();
    square();
    byCallee.draw(); // expect: monomorphic Square.draw from liveness

    // The racer writes this field of another object, but nothing has let this one out.
    Box own = new Box();
    own.shape = new Square();
    own.shape = new Circle();
    own.shape.draw(); // expect: monomorphic Circle.draw from liveness
    shared = own;
    own.shape.draw(); // expect: polymorphic

    // Here it is the load that runs on another thread.
    new Reader().start();
    Reader.seen = new Square();
  }

  static class Reader extends Thread {
    static Shape seen = new Circle();

    public void run() {
      Shape first = seen;
      Shape second = seen; // expect: may-alias first second
    }
  }
}
