package entry;

class EntryPoints {
  interface Shape {
    void draw();
  }

  static class Circle implements Shape {
    public void draw() {}
  }

  static class Square implements Shape {
    public void draw() {}
  }

  static class Board {
    Shape open = new Circle();
    Shape closed = new Circle();

    void show(Shape given) {
      given.draw(); // expect: polymorphic from refined; polymorphic from context
    }

    // Dead code in a class that is in use.
    void unused() {
      closed = new Square();
    }
  }

  // Nothing refers to this class, so whatever loads it calls it by reflection.
  static class Plugin {
    static void install(Board board) {
      board.open = new Square();
      board.show(new Square());
    }
  }

  static void test() {
    Board board = new Board();
    board.show(new Circle());
    board.open.draw(); // expect: polymorphic from refined; polymorphic from context
    board.closed.draw(); // expect: monomorphic Circle.draw from refined
  }
}
