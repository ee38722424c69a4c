package selector;

// algorithm: context
// delete: GoneRunner, GoneEasel, GoneViewer
class MissingSelector {
  // A missing class may inherit a method. Only casts say what these ones extend.
  interface Shape { void draw(); }
  static class A implements Shape { public void draw() {} }
  static class B implements Shape { public void draw() {} }

  static class Runner {
    Shape shape;
    void perform() {
      shape.draw(); // expect: includes B.draw
    }
  }
  static class Idler extends Runner { void perform() {} }
  static Object runner() { return new GoneRunner(); }

  static void receiver() {
    Runner gone = (Runner) runner(), plain = new Runner();
    gone.shape = new B();
    gone.perform();
    plain.shape = new A();
    plain.perform();
  }

  static class Easel {
    Shape shape = new A();
    void restock(Shape given) { shape = given; }
  }
  static class Tripod extends GoneEasel {}
  static Object easel() { return new Tripod(); }

  static void store() {
    Easel easel = (Easel) easel();
    easel.restock(new B());
    easel.shape.draw(); // expect: includes B.draw
  }

  static class Viewer {
    void view(Shape given) {
      given.draw(); // expect: includes B.draw
    }
  }
  static class Blind extends Viewer { void view(Shape given) {} }
  static class Critic extends GoneViewer {}
  static Object viewer() { return new Critic(); }

  static void argument() {
    ((Viewer) viewer()).view(new B());
    new Viewer().view(new A());
  }
}

class GoneRunner extends MissingSelector.Runner {}
class GoneEasel extends MissingSelector.Easel {}
class GoneViewer extends MissingSelector.Viewer {}
